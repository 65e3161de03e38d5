"""Spectral clustering of points on their nearest-neighbour graph."""

from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator
from sklearn.utils.validation import validate_data

from matr._utils.eigen import lanczos_eigenpairs, leading_eigenpairs
from matr._utils.matrices import Array, Matrix, check_n_clusters, degrees, one_hot
from matr._utils.neighbors import Neighborhoods
from matr.clusterers._base import SharingClusterer
from matr.clusterers._rounding import lloyd, pivot_rows, unit_rows


class Embeddings:
    """The top `rank` eigenvectors of the neighbour graph, computed once for each number of neighbours."""

    def __init__(self, points: Array, n_neighbors: int, rank: int) -> None:
        self.neighborhoods, self.rank = Neighborhoods(points, n_neighbors), rank
        self.vectors: dict[int, Array] = {}

    def of(self, n_neighbors: int) -> Array:
        if n_neighbors not in self.vectors:
            self.vectors[n_neighbors] = _top_eigenvectors(self.neighborhoods.affinity(n_neighbors), self.rank)
        return self.vectors[n_neighbors]


def _top_eigenvectors(affinity: Matrix, rank: int) -> Array:
    """The top eigenvectors of the normalised affinity matrix.

    Each connected component gives a known eigenvector with eigenvalue 1, so only the others are computed.
    """
    sqrt_degrees = np.sqrt(degrees(affinity))
    normalized = sparse.csr_array(affinity / sqrt_degrees / sqrt_degrees[:, None])
    members = one_hot(connected_components(affinity, directed=False)[1])
    largest = np.argsort(-members.sum(axis=0), kind="stable")[:rank]
    known = members[:, largest].toarray() * sqrt_degrees[:, None]
    known /= np.linalg.norm(known, axis=0)
    n, n_remaining = len(sqrt_degrees), rank - known.shape[1]
    if n_remaining == 0:
        return known
    # Deflation moves the known eigenvalues from 1 to -1 or below, the bottom of the spectrum.
    if n <= max(500, 10 * rank):
        return np.c_[known, leading_eigenpairs(normalized.toarray() - 3 * known @ known.T, n_remaining)[1]]
    deflated = LinearOperator((n, n), lambda x: normalized @ x - 2 * known @ (known.T @ x), dtype=float)
    vectors = lanczos_eigenpairs(deflated, n_remaining, tol=1e-6, basis_size=max(50, 3 * n_remaining))[1]
    return np.c_[known, vectors]


class NeighborSpectral(SharingClusterer[Embeddings]):
    """Normalised spectral clustering of points on their nearest-neighbour graph.

    The edges have Gaussian weights whose bandwidth adapts to the local density. k-means starts from rows of
    the eigenvectors that a pivoted QR decomposition picks, so the result is deterministic.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    n_neighbors : int, default=10
        The number of nearest neighbours to which each point is joined.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        The cluster of each point, numbered from 0.
    n_features_in_ : int
        The number of features seen during `fit`.

    References
    ----------
    - A. Y. Ng, M. I. Jordan and Y. Weiss, "On spectral clustering: analysis and an algorithm", NeurIPS,
      2001.
    - L. Zelnik-Manor and P. Perona, "Self-tuning spectral clustering", NeurIPS, 2004.
    - A. Damle, V. Minden and L. Ying, "Simple, direct, and efficient multi-way spectral clustering", 2019.
      https://doi.org/10.1093/imaiai/iay008

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> from sklearn.metrics import adjusted_rand_score
    >>> from matr.clusterers import NeighborSpectral
    >>> X, y = make_moons(200, noise=0.05, random_state=0)
    >>> adjusted_rand_score(y, NeighborSpectral(2).fit_predict(X))
    1.0
    """

    def __init__(self, n_clusters: int = 2, *, n_neighbors: int = 10) -> None:
        self.n_clusters = n_clusters
        self.n_neighbors = n_neighbors

    def prepare(self, X: Array, candidates: list[Self]) -> Embeddings:
        points = validate_data(self, X, ensure_min_samples=2, dtype=np.float64)
        rank = max(check_n_clusters(c.n_clusters, len(points)) for c in candidates)
        if (fewest := min(c.n_neighbors for c in candidates)) < 1:
            raise ValueError(f"n_neighbors must be at least 1, not {fewest}")
        return Embeddings(points, max(c.n_neighbors for c in candidates), rank)

    def fit_prepared(self, shared: Embeddings) -> Self:
        vectors = shared.of(self.n_neighbors)[:, : self.n_clusters]
        rows = unit_rows(vectors)
        self.labels_ = lloyd(rows, rows[pivot_rows(vectors, self.n_clusters)])
        return self
