"""Rounding: turning eigenvectors, or the factor V of a low-rank solution X = VVᵀ, into labels by k-means."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import linalg
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils import check_random_state

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed
from matr._utils.partitions import as_partition
from matr.clusterers._kmeans import best_of_starts, from_one_start
from matr.sdp._result import UncertifiedResult

SMALL_KMEANS = 15_000  # rows × clusters; above it, scikit-learn's k-means is faster than ours
KMEANS_ROWS = 10_000
MIN_SAMPLE_PER_CLUSTER = 50  # rows; enough to estimate a centre
MAX_HOPS = 20  # a zero row stays zero if its node is more than this many edges from any non-zero row


def spectral_labels(
    matrix: Matrix, n_clusters: int, *, scale_rows: bool, rank_tol: float, random_state: Seed
) -> Array:
    """k-means on the top eigenvectors, omitting those with an eigenvalue below `rank_tol` × the largest."""
    if n_clusters == 1:
        return np.zeros(matrix.shape[0], dtype=np.int32)
    values, vectors = leading_eigenpairs(matrix, n_clusters)
    vectors = vectors[:, values >= rank_tol * values[0]]
    return kmeans(unit_rows(vectors) if scale_rows else vectors, n_clusters, random_state)


def unit_rows(vectors: Array) -> Array:
    """Rows scaled to unit length. A row of negligible length has no direction, and becomes zero."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 1e-8 * lengths.max())


def kmeans(rows: Array, n_clusters: int, random_state: Seed, n_init: int = 10) -> Array:
    """k-means labels, numbered in order of appearance. With few distinct rows, each is one cluster."""
    rows = rows.round(8)  # otherwise k-means would split rows that differ only by rounding error
    if len(np.unique(rows[:, -1])) <= n_clusters:  # a quick test on one column, which usually fails
        distinct, labels = np.unique(rows, axis=0, return_inverse=True)
        if len(distinct) <= n_clusters:
            return as_partition(labels)
    if len(rows) * n_clusters <= SMALL_KMEANS and rows.dtype == np.float64:
        return as_partition(best_of_starts(rows, n_clusters, n_init, check_random_state(random_state)))
    return _fit_quietly(KMeans(n_clusters, n_init=n_init, random_state=random_state), rows)


def lloyd(rows: Array, centres: Array) -> Array:
    """One run of k-means from these centres."""
    if len(rows) * len(centres) <= SMALL_KMEANS:
        return as_partition(from_one_start(rows, centres))
    return _fit_quietly(KMeans(len(centres), init=centres, n_init=1), rows)


def _fit_quietly(model: KMeans, rows: Array) -> Array:
    """The labels from scikit-learn's k-means, without its warning that it found too few clusters."""
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return as_partition(model.fit_predict(rows))


def pivot_rows(vectors: Array, n_clusters: int) -> Array:
    """The indices of one row from each cluster, by QR with pivoting (Damle, Minden and Ying, 2019).

    Started from these rows, one run of k-means is enough.
    """
    return linalg.qr(vectors.T, mode="raw", pivoting=True, check_finite=False)[2][:n_clusters]


def through_sample(
    cluster: Callable[[Array], Array], rows: Array, n_clusters: int, rng: np.random.RandomState
) -> Array:
    """Return the labels that `cluster` gives. Of many rows it gets a sample, whose means label them all."""
    size = max(KMEANS_ROWS, MIN_SAMPLE_PER_CLUSTER * n_clusters)
    if len(rows) <= size:
        return cluster(rows)
    sample = rows[rng.choice(len(rows), size, replace=False)]
    return nearest_cluster(rows, sample, cluster(sample))


def nearest_cluster(rows: Array, sample: Array, labels: Array) -> Array:
    """Assign each row to the nearest cluster mean of `sample`, whose clusters are `labels`."""
    centres = [sample[labels == label].mean(axis=0) for label in range(labels.max() + 1)]
    return as_partition(pairwise_distances_argmin(rows, np.array(centres)))


def factor_eigenvectors(solution: UncertifiedResult, n_vectors: int, rank_tol: float) -> Array:
    """The top eigenvectors of X, omitting those with an eigenvalue below `rank_tol` × the largest.

    A singleton is a node that is best left in a cluster by itself, and in the exact solution it has a
    dimension of its own. In the factor the singletons have to share a few columns, where they would look like
    clusters, so their rows are set to zero.
    """
    V = solution.factor
    has_positive_gradient = solution.has_positive_gradient
    singletons = np.empty(0, int) if has_positive_gradient is None else np.flatnonzero(~has_positive_gradient)
    # The row of a singleton is a unit vector, so it adds only to the diagonal of VᵀV.
    values, vectors = np.linalg.eigh(V.T @ V - np.diag(V[singletons].sum(axis=0)))
    values, vectors = values[::-1][:n_vectors], vectors[:, ::-1][:, :n_vectors]
    kept = values > rank_tol * max(values[0], 1)
    eigenvectors = V @ (vectors[:, kept] / np.sqrt(values[kept]))
    eigenvectors[singletons] = 0
    return eigenvectors


def eigenvector_labels(
    vectors: Array, n_clusters: int, adjacency: Matrix, *, scale_rows: bool, random_state: Seed
) -> Array:
    """k-means on the rows of at most `n_clusters` eigenvectors."""
    if n_clusters == 1 or not vectors.size:
        return np.zeros(len(vectors), np.int32)
    rows = _fill_zero_rows(unit_rows(vectors), adjacency) if scale_rows else vectors
    rng = check_random_state(random_state)
    return through_sample(lambda sample: _kmeans(sample, n_clusters, rng), rows, n_clusters, rng)


def _fill_zero_rows(rows: Array, adjacency: Matrix) -> Array:
    """Give each zero row the direction of its neighbours' rows.

    In the exact solution such a node is weakly similar to its neighbours, through dimensions that the factor
    lacks. Without this step, the periphery of a network would be one cluster, and its core another.
    """
    zero = np.flatnonzero(~rows.any(axis=1))
    for _ in range(MAX_HOPS):
        if not zero.size or not (sums := adjacency[zero] @ rows).any():
            break
        rows[zero] = unit_rows(sums)
        zero = zero[~rows[zero].any(axis=1)]
    return rows


def _kmeans(rows: Array, n_clusters: int, rng: np.random.RandomState) -> Array:
    if rows.shape[1] < n_clusters:  # QR cannot pick more rows than there are columns
        return kmeans(rows.round(5), n_clusters, rng, n_init=3)
    return lloyd(rows, rows[pivot_rows(rows, n_clusters)])
