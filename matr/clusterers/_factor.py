"""Rounding a solution that is given by its factor, X = VVᵀ, with nothing n × n."""

import numpy as np
from scipy import linalg
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils import check_random_state

from matr._matrices import Array, Matrix, Seed
from matr.clusterers._rounding import kmeans, lloyd, renumber, unit_rows
from matr.sdp._result import UncertifiedResult

MAX_HOPS = 20  # a node farther than this from any other with a direction gets none
SAMPLED_ROWS, ROWS_PER_CLUSTER = 10_000, 50  # enough to place the centres
ROUNDING_ERROR = 1e-6  # of float32, relative to the largest entry


def factor_eigenvectors(solution: UncertifiedResult, n_vectors: int, rank_tol: float) -> Array:
    """X's top eigenvectors, less those whose eigenvalue is under `rank_tol` of the first.

    A node that no other attracts would be alone in the exact solution. Here such nodes have to share a
    few columns, where they would look like clusters, so their rows are left at zero.
    """
    V = solution.factor.astype(np.float32)
    if solution.attracted is not None:
        V[~solution.attracted] = 0
    values, vectors = np.linalg.eigh((V.T @ V).astype(np.float64))
    values, vectors = values[::-1][:n_vectors], vectors[:, ::-1][:, :n_vectors]
    kept = values > rank_tol * values[0]
    return V @ (vectors[:, kept] / np.sqrt(values[kept])).astype(np.float32)


def eigenvector_labels(
    vectors: Array, n_clusters: int, adjacency: Matrix, *, scale_rows: bool, random_state: Seed
) -> Array:
    """k-means on the rows of the first `n_clusters` vectors."""
    if n_clusters == 1 or not vectors.size:
        return np.zeros(len(vectors), np.int32)
    rows = vectors[:, :n_clusters].astype(np.float64)
    rows[np.abs(rows) < ROUNDING_ERROR * np.abs(rows).max()] = 0
    if scale_rows:
        rows = _with_neighbors_directions(unit_rows(rows), adjacency)
    rng, size = check_random_state(random_state), max(SAMPLED_ROWS, ROWS_PER_CLUSTER * n_clusters)
    if len(rows) <= size:
        return _kmeans(rows, n_clusters, rng)
    # The pivots come from all the rows, so that no small cluster is missed.
    sample = rows[np.union1d(rng.choice(len(rows), size, replace=False), _pivots(rows))]
    labels = _kmeans(sample, n_clusters, rng)
    centres = [sample[labels == label].mean(axis=0) for label in range(labels.max() + 1)]
    return renumber(pairwise_distances_argmin(rows, np.array(centres)))


def _with_neighbors_directions(rows: Array, adjacency: Matrix) -> Array:
    """Give each zero row the direction of its neighbours' rows.

    The exact solution ties such a node weakly to its neighbours, through dimensions that the factor lacks.
    Without this, the periphery of a network is one cluster, and its core another.
    """
    zero = np.flatnonzero(~rows.any(axis=1))
    for _ in range(MAX_HOPS):
        if not zero.size or not (sums := adjacency[zero] @ rows).any():
            break
        rows[zero] = unit_rows(sums)
        zero = zero[~rows[zero].any(axis=1)]
    return rows


def _kmeans(rows: Array, n_clusters: int, rng: np.random.RandomState) -> Array:
    if rows.shape[1] < n_clusters:
        return kmeans(rows.round(5), n_clusters, rng, n_init=3)
    return lloyd(rows, rows[_pivots(rows)])


def _pivots(rows: Array) -> Array:
    """A row of each cluster (Damle, Minden and Ying). One run of k-means from there is as good as ten."""
    return linalg.qr(rows.T, mode="raw", pivoting=True, check_finite=False)[2][: rows.shape[1]]
