"""Rounding a solution that is given by its factor, X = VVᵀ, with nothing n × n."""

import numpy as np
from scipy import linalg
from sklearn.utils import check_random_state

from matr._matrices import Array, Matrix, Seed
from matr.clusterers._rounding import kmeans, lloyd, nearest_cluster, unit_rows
from matr.sdp._result import UncertifiedResult

MAX_HOPS = 20  # a node farther than this from any other with a direction gets none
SAMPLED_ROWS, ROWS_PER_CLUSTER = 10_000, 50  # enough to place the centres


def factor_eigenvectors(solution: UncertifiedResult, n_vectors: int, rank_tol: float) -> Array:
    """X's top eigenvectors, less those whose eigenvalue is under `rank_tol` of the first.

    A node that no other attracts would be alone in the exact solution. Here such nodes have to share a
    few columns, where they would look like clusters, so their rows are left at zero.
    """
    V = solution.factor
    alone = np.empty(0, int) if solution.attracted is None else np.flatnonzero(~solution.attracted)
    values, vectors = np.linalg.eigh(V.T @ V - np.diag(V[alone].sum(axis=0)))  # each has a single 1
    values, vectors = values[::-1][:n_vectors], vectors[:, ::-1][:, :n_vectors]
    kept = values > rank_tol * max(values[0], 1)
    eigenvectors = V @ (vectors[:, kept] / np.sqrt(values[kept]))
    eigenvectors[alone] = 0
    return eigenvectors


def eigenvector_labels(
    vectors: Array, n_clusters: int, adjacency: Matrix, *, scale_rows: bool, random_state: Seed
) -> Array:
    """k-means on the rows of at most `n_clusters` eigenvectors."""
    if n_clusters == 1 or not vectors.size:
        return np.zeros(len(vectors), np.int32)
    rows = _with_neighbors_directions(unit_rows(vectors), adjacency) if scale_rows else vectors
    rng, size = check_random_state(random_state), max(SAMPLED_ROWS, ROWS_PER_CLUSTER * n_clusters)
    if len(rows) <= size:
        return _kmeans(rows, n_clusters, rng)
    sample = rows[rng.choice(len(rows), size, replace=False)]
    return nearest_cluster(rows, sample, _kmeans(sample, n_clusters, rng))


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
    # Pivoted QR finds a row of each cluster (Damle, Minden and Ying), so one run of k-means is enough.
    pivots = linalg.qr(rows.T, mode="raw", pivoting=True, check_finite=False)[2]
    return lloyd(rows, rows[pivots[:n_clusters]])
