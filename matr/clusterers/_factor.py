"""Rounds a low-rank SDP solution X = VVᵀ to labels from its factor V, without forming X."""

import numpy as np
from sklearn.utils import check_random_state

from matr._utils.matrices import Array, Matrix, Seed
from matr.clusterers._rounding import kmeans, lloyd, pivot_rows, through_sample, unit_rows
from matr.sdp._result import UncertifiedResult

MAX_HOPS = 20  # a zero row stays zero if its node is more than this many edges from any non-zero row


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
