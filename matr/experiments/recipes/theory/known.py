"""The paper's results for a known number r of clusters: Theorem 1, Corollaries 2 and 4, Propositions 12, 13.

A partition is written as its normalised clustering matrix, whose entry (i, j) is 1 / (the cluster's size) if
i and j share a cluster, and 0 otherwise. X₀ is the true partition. MATR chooses the candidate X̂ with the
highest trace score ⟨X̂, Ŝ⟩, where Ŝ is the observed similarity matrix. Theorem 1 bounds ‖X̂ − X₀‖² in terms of
the noise R = Ŝ − S, where S is the model's population similarity. An argument named `X` is the data.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from matr._utils.matrices import Array, Matrix, dense, one_hot
from matr._utils.pipelines import Clusterer
from matr.criterion import trace_score
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome, Values, resolve
from matr.experiments.recipes.theory.models import (
    block_similarities,
    clusters_of,
    has_unit_variance,
    mixture_similarities,
)
from matr.sdp import solve_sdp1
from matr.tune import MATR


def error_and_bounds(
    X: Matrix,
    n_clusters: int,
    random_state: int,
    ground_truth: Dataset,
    estimator: Clusterer,
    parameter: str,
    grid: Values,
) -> list[Outcome]:
    """Tune the estimator's `parameter` over `grid` with MATR, and compare its error with the bounds.

    The outcomes are MATR's error ‖X̂ − X₀‖², the smallest error of any candidate, and each bound whose
    conditions hold.
    """
    is_graph, (truth, sizes) = sparse.issparse(X), clusters_of(ground_truth)
    observed, population, p_gap = (block_similarities if is_graph else mixture_similarities)(ground_truth)
    errors = []

    def score_and_record_error(_: Matrix, labels: Array) -> float:
        errors.append(clustering_error(labels, truth))
        return trace_score(observed, labels)

    values = {parameter: resolve(grid, X)}
    search = MATR(
        estimator, values, criterion=score_and_record_error, n_clusters=n_clusters, random_state=random_state
    )
    search.fit(X)
    found = {"error": clustering_error(search.labels_, truth), "best candidate": min(errors)}
    if p_gap > 0 and search.n_clusters_ == n_clusters:
        # p_gap is the smallest margin of the similarity inside a cluster over that to another cluster.
        tau = sizes.min() * p_gap
        epsilon = trace_score(population, truth) - search.best_score_  # how far X̂ scores below ⟨X₀, S⟩
        lowest, highest = noise_range(observed - population, n_clusters)
        found["Theorem 1"] = 2 / tau * (epsilon + max(highest, -lowest))
        if not is_graph:
            found["Theorem 1, one-sided"] = 2 / tau * (epsilon + highest)
        if not is_graph and has_unit_variance(ground_truth):
            r, imbalance = n_clusters, sizes.max() / sizes.min()
            found["Corollary 4"] = r * imbalance * (imbalance + min(r, X.shape[1])) / (2 * p_gap)
    return [Outcome(value=value, variant=name) for name, value in found.items()]


def clustering_error(labels: Array, truth: Array) -> float:
    """Return ‖X̂ − X₀‖² in the Frobenius norm, computed from the contingency table."""
    counts = dense(one_hot(labels).T @ one_hot(truth))
    inner_product = (counts**2 / np.outer(counts.sum(axis=1), counts.sum(axis=0))).sum()
    return float(sum(counts.shape) - 2 * inner_product)


def noise_range(R: Matrix, n_clusters: int) -> tuple[float, float]:
    """Return a lower and an upper bound on ⟨X, R⟩ over the matrices X of all partitions into `n_clusters`.

    The exact extremes are too hard to find. With E the matrix of ones, X − E/n is a projection on r − 1
    directions orthogonal to the constant vector, so sums of R's eigenvalues in that subspace bound the rest.
    """
    n = R.shape[0]
    if isinstance(R, LinearOperator):
        return _noise_range_by_lanczos(R, n_clusters)
    basis = linalg.null_space(np.ones((1, n)))
    spectrum = linalg.eigvalsh(basis.T @ R @ basis)
    constant = R.sum() / n
    return constant + spectrum[: n_clusters - 1].sum(), constant + spectrum[n - n_clusters :].sum()


def _noise_range_by_lanczos(R: LinearOperator, n_clusters: int) -> tuple[float, float]:
    """Return `noise_range` for a large operator, to a relative accuracy of about 0.001.

    The constant vector gets the eigenvalue 0, which can only widen the range.
    """
    n = R.shape[0]

    def centred(x: Array) -> Array:
        product = R @ (x - x.mean())
        return product - product.mean()

    operator = LinearOperator(R.shape, centred, dtype=float)
    ends = np.sort(eigsh(operator, 2 * (n_clusters - 1), which="BE", tol=1e-3, rng=0)[0])
    constant = (R @ np.ones(n)).mean()
    return constant + ends[: n_clusters - 1].sum(), constant + ends[n_clusters - 1 :].sum()


def exact_solutions(X: Matrix, ground_truth: Dataset, lam: float) -> list[Outcome]:
    """Solve the paper's first semidefinite program with the penalty `lam`, and test for an exact partition.

    The two outcomes, each 1 or 0, say whether the solution is the true partition with its last two clusters
    merged, and whether it is the true partition itself.
    """
    solution, truth = solve_sdp1(X, lam).X, ground_truth.labels
    partitions = {"last two merged": np.minimum(truth, ground_truth.n_clusters - 2), "the truth": truth}
    return [
        Outcome(value=float(np.abs(solution - (z[:, None] == z)).max() < 0.01), variant=name)
        for name, z in partitions.items()
    ]
