"""The nearest neighbours of rows, and the graphs that they form."""

import math

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, n_rows

N_NEIGHBORS = 15  # the usual choice, as in scanpy and UMAP
MIN_EDGE_WEIGHT = 1e-3  # added to every edge, so that an outlier stays connected to its neighbours


def neighborhood_size(n: int) -> int:
    """Return how many neighbours to take among n rows: fewer in a small table, whose clusters are small."""
    return min(N_NEIGHBORS, max(math.isqrt(n), 2), n - 1)


class Neighborhoods:
    """The `indices` and `distances` of each row's nearest others, perhaps sought only `among` some rows."""

    def __init__(
        self, X: Matrix, n_neighbors: int | None = None, metric: str = "euclidean", among: Array | None = None
    ) -> None:
        from sklearn.neighbors import NearestNeighbors  # slow to import

        n = n_rows(X)
        search = NearestNeighbors(n_neighbors=min(n_neighbors or neighborhood_size(n), n - 1), metric=metric)
        if among is None:
            self.distances, self.indices = search.fit(X).kneighbors()
        else:
            self.distances, found = search.fit(X[among]).kneighbors(X)
            self.indices = among[found]

    def graph(self) -> Matrix:
        """Return the symmetric graph with weight 1 for mutual neighbours, and 1/2 for others."""
        return self._symmetric(np.full(self.indices.shape, 1 / 2))

    def affinity(self, n_neighbors: int | None = None) -> Matrix:
        """Return the symmetric graph with locally scaled Gaussian weights (Zelnik-Manor and Perona)."""
        distances, indices = self.distances[:, :n_neighbors], self.indices[:, :n_neighbors]
        # A row's bandwidth is its distance to a near neighbour, a third of the way down its list.
        width = np.maximum(distances[:, indices.shape[1] // 3], 1e-9 * distances.max() + 1e-100)
        return self._symmetric(np.exp(-(distances**2) / (width[:, None] * width[indices])) + MIN_EDGE_WEIGHT)

    def _symmetric(self, weights: Array) -> Matrix:
        n, k = weights.shape
        edges = sparse.csr_array((weights.ravel(), self.indices[:, :k].ravel(), k * np.arange(n + 1)), (n, n))
        return edges + edges.T
