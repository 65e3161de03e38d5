"""The n × n similarity matrices Ŝ on which the trace criterion scores a clustering.

Most are linear operators, so that Ŝ is never stored and sparse input stays sparse. Their `within_sums` takes
one-hot memberships, and returns the sum of Ŝ inside each cluster. If one has `weights`, the criterion
measures a cluster's size by the sum of those. A is an adjacency matrix.
"""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator
from sklearn.utils import check_array

from matr._utils.matrices import Array, Matrix, check_symmetric, degrees, n_rows, sums_within
from matr._utils.neighbors import Neighborhoods


class NegativeSquaredDistances(LinearOperator):
    """Ŝ_ij = −‖y_i − y_j‖² for the points y. The trace is −2 × the within-cluster sum of squares."""

    def __init__(self, points: Matrix) -> None:
        points = check_array(points, accept_sparse="csr", dtype=np.float64)
        # Centring keeps far-away data from losing its digits in ‖a‖² + ‖b‖² − 2ab.
        self.points = sparse.csr_array(points) if sparse.issparse(points) else points - points.mean(axis=0)
        self.norms = degrees(self.points * self.points)
        super().__init__(np.float64, (points.shape[0],) * 2)

    def _matmat(self, Z: Array) -> Array:
        return 2 * self.points @ (self.points.T @ Z) - np.outer(self.norms, Z.sum(axis=0)) - self.norms @ Z

    def within_sums(self, members: Matrix) -> Array:
        totals = members.T @ self.points
        return 2 * (degrees(totals * totals) - members.sum(axis=0) * (self.norms @ members))


class NegativeStoredSquares(LinearOperator):
    """Ŝ_ij = −d_ij² for a sparse matrix of distances.

    Such a matrix stores the near pairs. Any other pair counts as twice as far apart as the farthest of those.
    """

    def __init__(self, distances: Matrix) -> None:
        stored = _stored_pairs(distances)
        # Off the diagonal, Ŝ is the constant −unstored_square plus a sparse correction at the stored pairs.
        self.unstored_square = (2 * stored.data.max(initial=0)) ** 2 or 1.0
        stored.data = self.unstored_square - stored.data**2
        self.correction = check_symmetric(stored.maximum(stored.T), "the matrix of distances")
        super().__init__(np.float64, self.correction.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.correction @ Z - self.unstored_square * (Z.sum(axis=0) - Z)

    def within_sums(self, members: Matrix) -> Array:
        sizes = members.sum(axis=0)
        return sums_within(self.correction, members) - self.unstored_square * sizes * (sizes - 1)


def negative_squares(distances: Matrix) -> Matrix:
    """Ŝ_ij = −d_ij², from a dense or sparse matrix of distances."""
    if sparse.issparse(distances):
        return NegativeStoredSquares(distances)
    return -np.square(check_symmetric(distances, "the matrix of distances"))


def neighbor_graph(X: Matrix, n_neighbors: int | None = None, metric: str = "euclidean") -> Matrix:
    """Return the nearest-neighbour graph. In a sparse matrix of distances, every stored pair is an edge."""
    if metric == "precomputed" and sparse.issparse(X):
        stored = _stored_pairs(X)
        stored.data[:] = 1
        return stored.maximum(stored.T)
    return Neighborhoods(X, n_neighbors, metric).graph()


def _stored_pairs(distances: Matrix) -> Matrix:
    """Return a copy without the diagonal. Stored zeros stay, as they are the distances between duplicates."""
    entries = sparse.coo_array(distances, dtype=np.float64)
    keep = entries.row != entries.col
    return sparse.csr_array((entries.data[keep], (entries.row[keep], entries.col[keep])), entries.shape)


class TwoHop(LinearOperator):
    """Ŝ = A² without its diagonal: the number of neighbours that two nodes share."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = check_symmetric(adjacency)
        self.diagonal = degrees(self.adjacency * self.adjacency)
        super().__init__(np.float64, self.adjacency.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.adjacency @ (self.adjacency @ Z) - self.diagonal[:, None] * Z


class Modularity(LinearOperator):
    """Ŝ = A − ddᵀ/2m off the diagonal, for degrees d and m edges. A cluster's size is its total degree."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = check_symmetric(adjacency)
        self.weights = degrees(self.adjacency)
        self.scaled_degrees = self.weights / np.sqrt(self.weights.sum() or 1)
        super().__init__(np.float64, self.adjacency.shape)

    def _matmat(self, Z: Array) -> Array:
        u = self.scaled_degrees
        return self.adjacency @ Z - np.outer(u, u @ Z) + u[:, None] ** 2 * Z

    def within_sums(self, members: Matrix) -> Array:
        u = self.scaled_degrees
        return sums_within(self.adjacency, members) - (u @ members) ** 2 + u**2 @ members


class NegativeLaplacian(LinearOperator):
    """Ŝ = W − D, for the nearest-neighbour graph W with degrees D. The trace is minus the normalised cut."""

    def __init__(self, points: Matrix, n_neighbors: int = 7, metric: str = "euclidean") -> None:
        self.graph = neighbor_graph(points, n_neighbors, metric)
        self.weights = degrees(self.graph)
        super().__init__(np.float64, self.graph.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.graph @ Z - self.weights[:, None] * Z

    def within_sums(self, members: Matrix) -> Array:
        return sums_within(self.graph, members) - self.weights @ members


SimilarityName = Literal["auto", "adjacency", "modularity", "neighbors", "sqeuclidean", "two_hop"]
Similarity: TypeAlias = str | Callable[[Matrix], Matrix] | Array | sparse.sparray | LinearOperator
NAMED: dict[str, Callable[[Matrix], Matrix]] = {
    "adjacency": check_symmetric,
    "modularity": Modularity,
    "neighbors": NegativeLaplacian,
    "sqeuclidean": NegativeSquaredDistances,
    "two_hop": TwoHop,
}


def is_named(similarity: Similarity, *names: str) -> bool:
    """Tell whether `similarity` is one of `names`. A plain ``in`` would fail for a matrix."""
    return isinstance(similarity, str) and similarity in names


def is_matrix(similarity: Similarity) -> bool:
    return isinstance(similarity, LinearOperator) or not (isinstance(similarity, str) or callable(similarity))


def build_similarity(similarity: Similarity, X: Matrix) -> Matrix:
    """Turn a name, a function of the data or a ready matrix into a similarity for `X`."""
    if isinstance(similarity, str):
        if similarity not in NAMED:
            raise ValueError(f"similarity must be one of {sorted(NAMED)}, not {similarity!r}")
        return NAMED[similarity](X)
    if callable(similarity) and not isinstance(similarity, LinearOperator):
        similarity = similarity(X)
    if not isinstance(similarity, LinearOperator):
        similarity = check_symmetric(similarity, "the similarity")
    if similarity.shape[0] != n_rows(X):
        raise ValueError(f"the similarity has {similarity.shape[0]} rows, but the data has {n_rows(X)}")
    return similarity
