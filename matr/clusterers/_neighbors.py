"""Spectral clustering of points on their nearest-neighbour graph."""

import warnings
from typing import Self

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.validation import validate_data

from matr._eigen import lanczos_eigenpairs, leading_eigenpairs
from matr._matrices import Array, Matrix, check_n_clusters, degrees, one_hot
from matr.clusterers._base import SharingClusterer
from matr.clusterers._rounding import renumber, unit_rows

WEAKEST_LINK = 1e-3  # keeps an outlier attached to its neighbours


class Neighborhoods:
    """One search for neighbours, and one eigendecomposition for each size of neighbourhood."""

    def __init__(self, points: Array, n_neighbors: int, rank: int = 1) -> None:
        search = NearestNeighbors(n_neighbors=min(n_neighbors, len(points) - 1))
        self.distances, self.indices = search.fit(points).kneighbors()
        self.rank = rank
        self.vectors: dict[int, Array] = {}

    def embedding(self, n_neighbors: int) -> Array:
        if n_neighbors not in self.vectors:
            self.vectors[n_neighbors] = _top_eigenvectors(self.affinity(n_neighbors), self.rank)
        return self.vectors[n_neighbors]

    def affinity(self, n_neighbors: int) -> Matrix:
        """A Gaussian kernel whose width follows the local density (Zelnik-Manor and Perona)."""
        distances, indices = self.distances[:, :n_neighbors], self.indices[:, :n_neighbors]
        n, k = indices.shape
        width = np.maximum(distances[:, k // 3], 1e-9 * distances.max() + 1e-100)
        weights = np.exp(-(distances**2) / (width[:, None] * width[indices])) + WEAKEST_LINK
        links = sparse.csr_array((weights.ravel(), indices.ravel(), np.arange(0, n * k + 1, k)), (n, n))
        return links + links.T


def _top_eigenvectors(affinity: Matrix, rank: int) -> Array:
    """Each component gives eigenvalue 1. Those eigenvectors are known, so they are written down."""
    root = np.sqrt(degrees(affinity))
    normalized = sparse.csr_array(affinity / root / root[:, None])
    members = one_hot(connected_components(affinity, directed=False)[1])
    known = members[:, np.argsort(-members.sum(axis=0), kind="stable")[:rank]].toarray() * root[:, None]
    known /= np.linalg.norm(known, axis=0)
    n, missing = len(root), rank - known.shape[1]
    if missing == 0:
        return known
    if n <= max(500, 10 * rank):
        return np.c_[known, leading_eigenpairs(normalized.toarray() - 3 * known @ known.T, missing)[1]]
    deflated = LinearOperator((n, n), lambda x: normalized @ x - 2 * known @ (known.T @ x), dtype=float)
    vectors = lanczos_eigenpairs(deflated, missing, tol=1e-6, basis_size=max(50, 3 * missing))[1]
    return np.c_[known, vectors]


class NeighborSpectral(SharingClusterer[Neighborhoods]):
    """Normalised spectral clustering on a sparse, locally scaled nearest-neighbour graph. Not random.

    Parameters
    ----------
    n_clusters : int, default=2
    n_neighbors : int, default=10

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
    """

    def __init__(self, n_clusters: int = 2, *, n_neighbors: int = 10) -> None:
        self.n_clusters = n_clusters
        self.n_neighbors = n_neighbors

    def prepare(self, X: Array, candidates: list[Self]) -> Neighborhoods:
        points = validate_data(self, X, ensure_min_samples=2, dtype=np.float64)
        rank = max(check_n_clusters(c.n_clusters, len(points)) for c in candidates)
        if (fewest := min(c.n_neighbors for c in candidates)) < 1:
            raise ValueError(f"n_neighbors must be at least 1, not {fewest}")
        return Neighborhoods(points, max(c.n_neighbors for c in candidates), rank)

    def fit_prepared(self, shared: Neighborhoods) -> Self:
        vectors = shared.embedding(self.n_neighbors)[:, : self.n_clusters]
        rows = unit_rows(vectors)
        # Pivoted QR finds a row of each cluster (Damle, Minden and Ying), so one k-means run is enough.
        starts = linalg.qr(vectors.T, mode="r", pivoting=True)[1][: self.n_clusters]
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self.labels_ = renumber(KMeans(self.n_clusters, init=rows[starts], n_init=1).fit_predict(rows))
        return self
