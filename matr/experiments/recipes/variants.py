"""Other ways to interpret the paper's algorithms where its text is ambiguous, for the variants preset.

They show how much the results depend on the interpretation, and never count as reproductions.
docs/explanation/readings.md says what each one changes.

Most concern MATR-CV, which takes the fewest clusters whose held-out score is within a tolerance, the *gap*,
of the best score. For the stochastic block model (SBM) the paper gives a formula for the gap. For its
mixed-membership form (MMSB), the paper starts with a large gap and halves it repeatedly.
"""

from collections.abc import Callable
from statistics import median_low
from typing import Literal, Self

import numpy as np
from sklearn.metrics import normalized_mutual_info_score

from matr import gaps
from matr._search.fitting import configure, fit_all
from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, dense, edge_density, one_hot
from matr._utils.pipelines import Clusterer
from matr.clusterers._rounding import kmeans, spectral_labels
from matr.clusterers._sdp import SDP1
from matr.criterion import trace_score
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome, Values, call_with, resolve
from matr.experiments.recipes.selection import fit_selector
from matr.sdp._solver import MAX_ITER, Solver
from matr.select import MATRCV
from matr.splits import NodeSplit


def halving_with_margin(sizes: Array, scores: Array, n: int, density: float, margin: float) -> int:
    """Choose the number of clusters by the MMSB's gap-halving rule, with a stricter stop.

    In each split, the gap is halved until the chosen candidate's score exceeds the next smaller one's by
    `margin` times the gap. Return the median choice. `sizes` (the candidates' numbers of clusters) and
    `scores` have a row for each split, and the network has `n` nodes and this edge `density`.
    """
    splits = zip(sizes, scores, strict=True)
    return median_low(gaps.mmsb_gap(*split, n, density, 1, margin) for split in splits)


def halving_in_common(sizes: Array, scores: Array, n: int, density: float) -> int:
    """Choose the number of clusters by the MMSB's gap-halving rule, with one gap for all splits.

    The gap is halved until the mean score of the splits' median choice exceeds the next smaller candidate's
    by the gap. The arguments are those of `halving_with_margin`.
    """

    def choice_at(gap: float) -> int:
        return median_low(gaps.smallest_within(*split, gap) for split in zip(sizes, scores, strict=True))

    gap = gaps.first_mmsb_gap(n, density)
    while (choice := choice_at(gap)) != choice_at(0):
        if gaps.step_up_to(choice, sizes[0], scores.mean(axis=0)) >= gap:
            break
        gap /= 2
    return choice


def with_whole_two_hop(X: Matrix, random_state: int, selector: MATRCV, candidates: Values) -> Outcome:
    """Choose among `candidates` with `selector`, using the squared adjacency matrix as the similarity.

    The similarity of the held-out nodes is then a block of that matrix, as in the paper's Algorithm 2, and so
    includes paths through the training nodes.
    """
    two_hop = dense(X @ X)
    np.fill_diagonal(two_hop, 0)
    chosen = fit_selector(selector.set_params(similarity=two_hop), X, candidates, random_state).n_clusters_
    return Outcome(value=chosen, n_clusters=chosen)


def sbm_as_written(
    X: Matrix,
    random_state: int,
    estimator: Clusterer,
    candidates: Values,
    splits: Literal["shared", "one each"],
    ties: Literal["drawn", "first"],
    train_size: float = 0.5,
    n_splits: int = 5,
) -> Outcome:
    """Choose among `candidates` by MATR-CV for the SBM, with two details as the paper's pseudocode has them.

    `estimator` clusters the training nodes, a fraction `train_size` of all, in each of `n_splits`
    repetitions. With ``splits="one each"``, every candidate gets its own split (Algorithm 2) instead of a
    "shared" one. With ``ties="first"``, a held-out node that is tied between clusters joins the first (the
    plain arg max of Algorithm 4) instead of one "drawn" at random.
    """
    counts, rng = np.array(resolve(candidates, X)), np.random.RandomState(random_state)
    groups = [counts.tolist()] if splits == "shared" else [[count] for count in counts.tolist()]
    choices = []
    for _ in range(n_splits):
        scores = []
        for group in groups:
            seed = rng.randint(2**31 - 1)
            split = NodeSplit(X, train_size, "adjacency", seed)
            for fit in fit_all([configure(estimator, {}, count, seed) for count in group], split.train):
                labels = fit.labels_or_raise()
                if ties == "drawn":
                    assigned = split.test_membership(fit.estimator, labels)
                else:
                    members = one_hot(labels)
                    assigned = (dense(split.between @ members) / members.sum(axis=0)).argmax(axis=1)
                scores.append(trace_score(split.similarity, assigned))
        choices.append(gaps.sbm_gap(counts, np.array(scores), X.shape[0], edge_density(X), 1))
    return Outcome(value=median_low(choices), n_clusters=median_low(choices))


class SDP1WithAllEigenvectors(SDP1):
    """The paper's first semidefinite program, always rounded with the top `n_clusters` eigenvectors.

    If the solution has a lower rank, the surplus eigenvectors are arbitrary. The arguments are as in `SDP1`.
    """

    def fit_prepared(self, shared: Solver) -> Self:
        self.solution_ = shared.solve(self.lam, self.solver, self.tol, MAX_ITER, None, self.random_state)
        self.labels_ = spectral_labels(
            self.solution_.X,
            self.n_clusters,
            scale_rows=self.scale_rows,
            rank_tol=-np.inf,
            random_state=self.random_state,
        )
        return self


class SDP1WithAllRowsScaled(SDP1):
    """Scales even the negligible rows of the eigenvectors to unit length, which `SDP1` leaves at zero."""

    def fit_prepared(self, shared: Solver) -> Self:
        self.solution_ = shared.solve(self.lam, self.solver, self.tol, MAX_ITER, None, self.random_state)
        vectors = leading_eigenpairs(self.solution_.X, self.n_clusters)[1]
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        self.labels_ = kmeans(vectors / np.where(lengths > 0, lengths, 1), self.n_clusters, self.random_state)
        return self


def geometric_nmi(
    X: Matrix, n_clusters: int, random_state: int, ground_truth: Dataset, recipe: Callable[..., Outcome]
) -> Outcome:
    """Run the method `recipe`, and report as the value its NMI with the geometric mean as normaliser.

    The column ``nmi`` normalises by the arithmetic mean of the two entropies.
    """
    labels = call_with(recipe, X, n_clusters=n_clusters, random_state=random_state).labels
    nmi = normalized_mutual_info_score(ground_truth.labels, labels, average_method="geometric")
    return Outcome(labels, nmi)
