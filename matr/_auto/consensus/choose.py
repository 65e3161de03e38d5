"""Choosing the candidate partition that agrees best with an ensemble, by the consensus trace.

Besides the choice, the result has levels: stable partitions that are clearly coarser or finer. A partition's
stability is its adjusted Rand index with a replicate, which is a second run of the same setting.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from matr._auto.notes import at_the_limit
from matr._auto.score_table import in_plain_values, in_words, n_clusters_table, score_rows, settings_table
from matr._auto.solution import Level, Request, Solution
from matr._ensemble.candidate import Candidate, adjusted_rand
from matr._ensemble.consensus import ConsensusTrace
from matr._utils.matrices import Array, Matrix, degrees, one_hot
from matr.gaps import runner_up
from matr.tune import MATR

N_RESAMPLES = 100
MIN_LEVEL_RATIO = 1.4  # two partitions are distinct levels if their numbers of clusters differ by this factor
# A level must be at least this stable. Partitions of pure noise reach about 0.5.
MIN_STABILITY = 0.7
MIN_ALTERNATIVE_RATIO = 2  # two partitions are different answers if those numbers differ by this factor
NEARLY_AS_GOOD = 0.85  # the share of the best score from which a different answer gets a warning
MAX_CELLS_PER_ITEM = 10  # for a larger contingency table, sorting is quicker than counting


class Ensemble:
    """Candidate partitions, of which those with a positive weight are the members that score the others.

    `adjacency` is the graph whose edges enter each item's confidence. Without it, the caller sets that.
    """

    def __init__(self, candidates: list[Candidate], adjacency: Matrix | None) -> None:
        self.candidates, self.adjacency = candidates, adjacency
        self.members = [candidate for candidate in candidates if candidate.weight > 0]
        self.trace = _consensus_trace(self.members)

    @property
    def best(self) -> Candidate:
        """The candidate that agrees best with the members."""
        return self.candidates[int(self.trace.scores(_labels(self.candidates)).argmax())]

    def choose(self, request: Request, with_n_clusters: Callable[[int], list[Candidate]]) -> Solution:
        """Choose the partition, and the number of clusters unless it is given.

        `with_n_clusters` makes candidates for a given number, or for a limit that the best one exceeds.
        """
        n_clusters, max_clusters, seed, _ = request
        if n_clusters is not None:
            return self.choose_among(with_n_clusters(n_clusters), n_clusters)
        if not self.members:
            return one_cluster(len(self.candidates[0].labels))
        candidates, warnings = self.candidates, []
        if max_clusters is not None:
            if self.best.n_clusters > max_clusters:
                candidates = candidates + with_n_clusters(max_clusters)
                warnings = at_the_limit(self.best.n_clusters, max_clusters)
            candidates = [candidate for candidate in candidates if candidate.n_clusters <= max_clusters]
        counts = np.array([candidate.n_clusters for candidate in candidates])
        scores = self.trace.scores(_labels(candidates))
        n_clusters = int(counts[scores.argmax()])
        finalists = [candidate for candidate in candidates if candidate.n_clusters == n_clusters]
        solution = self._solution(finalists, scores[counts == n_clusters], self.members, max_clusters)

        by_count = pd.Series(scores).groupby(counts).max()
        solution.results = pd.concat(
            [n_clusters_table(by_count, n_clusters), solution.results], ignore_index=True
        )
        # The Bayesian bootstrap, which draws one weight for all the versions of a fit.
        fits = pd.factorize(np.array([id(member.source or member) for member in self.members]))[0]
        draws = np.random.default_rng(seed).exponential(size=(fits.max() + 1, N_RESAMPLES))
        choices = counts[self.trace.reweighted_scores(_labels(candidates), draws[fits]).argmax(axis=0)]
        solution.agreement = float(np.mean(choices == n_clusters))
        is_supported = by_count.index.isin([1, *(member.n_clusters for member in self.members)])
        solution.runner_up = runner_up(n_clusters, choices, by_count[is_supported])
        solution.warnings = warnings + _close_alternative(candidates, scores, solution.levels)
        return solution

    def choose_among(
        self, candidates: list[Candidate], n_clusters: int, max_clusters: int | None = None
    ) -> Solution:
        """Choose the best of these `candidates` that has `n_clusters`.

        They are scored by those among them that have a weight, or else by the members, or else by each other.
        """
        members = [candidate for candidate in candidates if candidate.weight > 0] or self.members
        members = members or [Candidate(candidate.labels, {}, weight=1) for candidate in candidates]
        finalists = [candidate for candidate in candidates if candidate.n_clusters == n_clusters]
        scores = _consensus_trace(members).scores(_labels(finalists))
        return self._solution(finalists, scores, self.members or members, max_clusters)

    def _solution(
        self, finalists: list[Candidate], scores: Array, members: list[Candidate], max_clusters: int | None
    ) -> Solution:
        def confidence_of(labels: Array) -> Array:
            if self.adjacency is None:
                return np.ones(len(labels))
            return confidence(labels, self.adjacency, members)

        solution = _best_of(finalists, scores)
        solution.confidence = confidence_of(solution.labels)
        for level in self._stable_levels(solution.labels, max_clusters):
            solution.levels.append(Level(level.labels, confidence_of(level.labels)))
        return solution

    def _stable_levels(self, chosen: Array, max_clusters: int | None) -> list[Candidate]:
        """Return the most stable candidates at scales that differ from each other and from `chosen`."""
        levels, taken = [], [_log_n_clusters(Candidate(chosen, {}))]
        most_stable_first = sorted(self.candidates, key=lambda c: (-round(c.stability, 2), c.n_clusters))
        for level in self.best, *most_stable_first:
            if level.n_clusters <= (max_clusters or level.n_clusters) and _is_stable(level, chosen):
                scale = _log_n_clusters(level)
                if (np.abs(scale - np.array(taken)) >= np.log(MIN_LEVEL_RATIO)).all():
                    levels.append(level)
                    taken.append(scale)
        return sorted(levels, key=lambda level: level.n_clusters)


def one_cluster(n: int) -> Solution:
    return _best_of([Candidate(np.zeros(n, np.int32), {})], np.zeros(1))


def solution_of(search: MATR, adjacency: Matrix) -> Solution:
    """Return what a fitted search chose. The edges of `adjacency` give the confidence."""
    params = in_plain_values(search.best_params_) | {"n_clusters": search.n_clusters}
    solution = Solution(
        search.labels_, params, settings_table(search), edge_support(search.labels_, adjacency)
    )
    return replace(solution, memberships=getattr(search, "memberships_", None))


def _best_of(finalists: list[Candidate], scores: Array) -> Solution:
    """Return the best of candidates with one number of clusters. Its table lists equal partitions once."""
    first: dict[bytes, int] = {}
    for index, candidate in enumerate(finalists):
        first.setdefault(candidate.labels.tobytes(), index)
    listed = list(first.values())
    best = listed[int(scores[listed].argmax())]
    labels, n_clusters = finalists[best].labels, finalists[best].n_clusters
    names = [in_words(finalists[index].params) for index in listed]
    table = score_rows("settings", names, np.nan, n_clusters, scores[listed], np.equal(listed, best))
    params = finalists[best].params | {"n_clusters": n_clusters}
    return Solution(labels, params, table, np.ones(len(labels)))


def _close_alternative(candidates: list[Candidate], scores: Array, levels: list[Level]) -> list[str]:
    """Return a warning if a very different number of clusters has nearly the same score and stability."""
    best = candidates[int(scores.argmax())]
    for index in np.argsort(-scores, kind="stable"):
        if scores[index] < NEARLY_AS_GOOD * scores.max():
            break
        other = candidates[index]
        fewer, more = sorted([other.n_clusters, best.n_clusters])
        if more >= MIN_ALTERNATIVE_RATIO * fewer and other.stability >= MIN_STABILITY * best.stability:
            count = other.n_clusters
            advice = f"-k {count} (n_clusters) asks for that many"
            if any(level.n_clusters == count for level in levels):
                advice = f"--level {count} (levels_) gives them"
            return [f"{count:,} clusters are nearly as well supported as {best.n_clusters:,}; {advice}"]
    return []


def _is_stable(level: Candidate, chosen: Array) -> bool:
    """Tell whether a level is stable, and at most half as far from its replicate as from `chosen`."""
    if not (level.may_be_level and level.weight > 0 and level.stability >= MIN_STABILITY):
        return False
    return 1 - level.stability <= (1 - adjusted_rand(level.labels, chosen)) / 2


def _log_n_clusters(candidate: Candidate) -> Array:
    return np.log([candidate.n_clusters, candidate.effective_n_clusters])


def _consensus_trace(members: list[Candidate]) -> ConsensusTrace:
    return ConsensusTrace(_labels(members), [member.weight for member in members])


def _labels(candidates: list[Candidate]) -> list[Array]:
    return [candidate.labels for candidate in candidates]


def confidence(labels: Array, adjacency: Matrix, members: list[Candidate]) -> Array:
    """Return each item's confidence from 0 to 1: the support of its edges times that of the ensemble."""
    return edge_support(labels, adjacency) * ensemble_support(labels, members)


def edge_support(labels: Array, adjacency: Matrix) -> Array:
    """Return the weight of each item's edges to its own cluster, as a share of that and of the next best.

    A negative edge supports the item's cluster if it leads out of it, and counts against it otherwise.
    """
    indicators, is_signed = one_hot(labels), adjacency.data.min() < 0
    to_clusters = sparse.csr_array((adjacency.maximum(0) if is_signed else adjacency) @ indicators)
    own = to_clusters * indicators
    inside, outside = degrees(own), (to_clusters - own).max(axis=1).toarray().ravel()
    if is_signed:
        negative = (-adjacency).maximum(0) @ indicators
        negative_inside = degrees(negative * indicators)
        inside, outside = inside + degrees(negative) - negative_inside, outside + negative_inside
    # A prior of half a mean edge on each side keeps a single edge from giving full confidence.
    prior = np.abs(adjacency.data).mean() / 2
    return (inside + prior) / (inside + outside + prior * min(indicators.shape[1], 2))


def ensemble_support(labels: Array, members: list[Candidate]) -> Array:
    """Return how far the ensemble's members keep each item with the rest of its cluster, as a weighted mean.

    A member's support is the overlap coefficient of the item's cluster there and its cluster here. So a
    coarser or a finer partition that nests gives full support.
    """
    if not members:
        return np.ones(len(labels))
    support, sizes = np.zeros(len(labels)), np.bincount(labels)
    for member in members:
        cells = member.labels.astype(np.int64) * len(sizes) + labels
        if cells.max() > MAX_CELLS_PER_ITEM * len(cells):
            cells = np.unique(cells, return_inverse=True)[1]
        shared = np.bincount(cells)[cells]
        smaller = np.minimum(sizes[labels], np.bincount(member.labels)[member.labels])
        support += member.weight * shared / smaller
    return np.minimum(support / sum(member.weight for member in members), 1)
