"""MATR's four ways to score candidates: the paper's trace, the ensemble, their consensus, and a criterion.

A scorer builds its similarity only after the first fit, so that bad input gets the clusterer's own error.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from matr._ensemble.consensus import ConsensusTrace
from matr._search.assortativity import check_assortative
from matr._search.base import fitted_clusterer
from matr._search.data import Data, call_on_copy
from matr._search.ensembles import Ensembles
from matr._search.fitting import Fit
from matr._search.ranking import Choice, Scored, check_agreement
from matr._search.spaces import CommonSpace, Space
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix, n_rows
from matr._utils.partitions import as_partition
from matr._utils.samples import SAMPLE_ROWS
from matr._utils.warnings import DenseCutWarning, largest_candidate
from matr.criterion import trace_score
from matr.similarity import NegativeLaplacian, Similarity, is_named

# A partition plainly cuts through dense regions if it cuts this many edges of the neighbour graph, and its
# normalised cut is this many times that of another candidate.
MIN_CUT_EDGES, CUT_RATIO = 5, 5


class Scorer(ABC):
    """Scores fits. If a number of clusters is `wanted`, only candidates with that number can win."""

    wanted: int | None
    noise_is_ok = True

    @property
    def any_number(self) -> bool:
        """Whether candidates with different numbers of clusters compete."""
        return self.wanted is None

    def __call__(self, fits: Iterable[Fit]) -> Scored:
        for fit in fits:
            yield (fit, math.nan) if fit.labels is None else self._score(fit, fit.labels)

    @abstractmethod
    def _score(self, fit: Fit, labels: Array) -> tuple[Fit, float]: ...

    @abstractmethod
    def check(self, choice: Choice) -> Iterator[Warning]:
        """Yield a warning for each reason to doubt the choice."""


class TraceScorer(Scorer):
    any_number = noise_is_ok = False

    def __init__(
        self, similarity: Similarity, common: CommonSpace, data: Data, wanted: int | None, seed: int
    ) -> None:
        self.requested, self.common, self.data, self.wanted = similarity, common, data, wanted
        self.checked = np.sort(np.random.default_rng(seed).permutation(n_rows(data.X))[:SAMPLE_ROWS])
        self.partitions: list[Array] = []  # of the checked rows, by the candidates without noise

    @cached_property
    def built(self) -> tuple[Matrix, Space]:
        return self.common.build(lambda space: (space.similarity(self.requested, self.data), space))

    def _score(self, fit: Fit, labels: Array) -> tuple[Fit, float]:
        members = getattr(fitted_clusterer(fit.estimator), "memberships_", _with_one_noise_label(labels))
        scored = _scored(fit, trace_score, self.built[0], members)
        if scored[0].error is None and labels.min() >= 0:
            self.partitions.append(as_partition(labels[self.checked]))
        return scored

    def check(self, choice: Choice) -> Iterator[Warning]:
        (similarity, space), is_default = self.built, is_named(self.requested, "auto")
        if space.soft:
            return
        if (is_default and space.kind == "network") or is_named(self.requested, "adjacency", "modularity"):
            yield from check_assortative(similarity, choice.labels, choice.worst_labels)
        elif is_default:
            with suppress(ValueError):  # distances that cannot be placed are no reason to fail the search
                yield from self._check_cuts(space.as_rows(), as_partition(choice.labels[self.checked]))

    def _check_cuts(self, space: Space, chosen: Array) -> Iterator[Warning]:
        others = [each for each in self.partitions if each.max() == chosen.max() and (each != chosen).any()]
        if not others:
            return
        laplacian = NegativeLaplacian(space.points(self.data, self.checked))
        edges = Edges(laplacian.graph)
        n_cut = (chosen[edges.first] != chosen[edges.second]).sum()
        own_cut, *other_cuts = (-trace_score(laplacian, labels) for labels in [chosen, *others])
        if n_cut >= MIN_CUT_EDGES and own_cut > CUT_RATIO * min(other_cuts):
            yield DenseCutWarning(
                "the paper's trace prefers round clusters, and chose some that cut through dense regions, "
                "unlike those of another candidate; try similarity='ensemble'"
            )


class EnsembleScorer(Scorer):
    """`n_clusters` is the number of clusters that the user has fixed, on the search or on its candidates."""

    def __init__(self, ensembles: Ensembles, wanted: int | None, n_clusters: int | None) -> None:
        self.ensembles, self.wanted, self.n_clusters = ensembles, wanted, n_clusters

    def _score(self, fit: Fit, labels: Array) -> tuple[Fit, float]:
        return fit, self.ensembles.score(labels, self.n_clusters)

    def check(self, choice: Choice) -> Iterator[Warning]:
        if self.wanted == 1:  # one cluster agrees with no partition
            return
        yield from self.ensembles.check(choice.labels)
        if self.ensembles.have_clusters:
            yield from check_agreement(choice, self.any_number)


class ConsensusScorer(Scorer):
    """Scores by the consensus of the first candidates that it is given, each weighted by its modularity."""

    def __init__(self, common: CommonSpace, data: Data, wanted: int | None) -> None:
        self.common, self.data, self.wanted = common, data, wanted
        self.members: list[Array] = []

    def __call__(self, fits: Iterable[Fit]) -> Scored:
        fits = list(fits)
        self.members = self.members or [as_partition(fit.labels) for fit in fits if fit.labels is not None]
        return super().__call__(fits)

    @cached_property
    def trace(self) -> ConsensusTrace:
        edges = self.common.build(lambda space: space.edges(self.data))
        trace = ConsensusTrace(self.members, np.maximum([edges.modularity(each) for each in self.members], 0))
        trace.scores(self.members)  # all at once, which computes each pair only once
        return trace

    def _score(self, fit: Fit, labels: Array) -> tuple[Fit, float]:
        # Rounded, so that equal partitions have equal scores.
        return fit, round(float(self.trace.scores([as_partition(labels)])[0]), 12)

    def check(self, choice: Choice) -> Iterator[Warning]:
        yield from check_agreement(choice if self.any_number else replace(choice, tuned=[]), self.any_number)


class CriterionScorer(Scorer):
    """`stated` has the numbers of clusters that the candidates ask for."""

    def __init__(
        self,
        criterion: Callable[[Matrix, Array], float],
        common: CommonSpace,
        data: Data,
        wanted: int | None,
        stated: list[int],
    ) -> None:
        self.criterion, self.common, self.data = criterion, common, data
        self.wanted, self.stated, self.noise_is_ok = wanted, stated, wanted is None

    @cached_property
    def X(self) -> Matrix:
        return self.common.build(lambda space: space.transform(self.data))

    def _score(self, fit: Fit, labels: Array) -> tuple[Fit, float]:
        def score(X: Matrix, labels: Array) -> float:
            return call_on_copy(lambda copy: self.criterion(copy, labels), X, {})

        return _scored(fit, score, self.X, _with_one_noise_label(labels))

    def check(self, choice: Choice) -> Iterator[Warning]:
        n_clusters = int(choice.results.n_clusters[choice.index])
        if self.any_number and len(self.stated) > 1 and n_clusters >= max(self.stated):
            yield largest_candidate(n_clusters)


def _with_one_noise_label(labels: Array) -> Array:
    """Give all noise the label -1, as some clusterers use several negative labels."""
    return np.maximum(labels.astype(np.int64), -1)


def _scored(
    fit: Fit, score: Callable[[Matrix, Array], float], data: Matrix, labels: Array
) -> tuple[Fit, float]:
    try:
        value = float(score(data, labels))
        if math.isnan(value):
            raise ValueError("the score is NaN")
    except Exception as error:  # a criterion may be undefined for some partitions; the caller reports it
        return Fit(fit.estimator, fit.labels, error), math.nan
    return fit, value
