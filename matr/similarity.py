"""The similarities Ŝ that the criterion can be taken against. None makes sparse input dense."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator
from sklearn.utils import check_array

from matr._matrices import Array, Matrix, check_symmetric, degrees, sums_within


class NegativeSquaredDistances(LinearOperator):
    """Ŝ_ij = −‖y_i − y_j‖². Its criterion is −2 × the within-cluster sum of squares."""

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


class TwoHop(LinearOperator):
    """Ŝ = A² without its diagonal: the number of neighbours that two nodes share."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = check_symmetric(adjacency)
        self.diagonal = degrees(self.adjacency * self.adjacency)
        super().__init__(np.float64, self.adjacency.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.adjacency @ (self.adjacency @ Z) - self.diagonal[:, None] * Z


class Modularity(LinearOperator):
    """Ŝ = A − ddᵀ/2m off the diagonal, with clusters weighed by their degrees: the degree-corrected form."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = check_symmetric(adjacency)
        self.weights = degrees(self.adjacency)
        self.u = self.weights / np.sqrt(self.weights.sum() or 1)
        super().__init__(np.float64, self.adjacency.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.adjacency @ Z - np.outer(self.u, self.u @ Z) + self.u[:, None] ** 2 * Z

    def within_sums(self, members: Matrix) -> Array:
        return sums_within(self.adjacency, members) - (self.u @ members) ** 2 + self.u**2 @ members


class NegativeLaplacian(LinearOperator):
    """Ŝ = W − D for the points' nearest-neighbour graph W. Its criterion is minus the normalised cut."""

    def __init__(self, points: Matrix, n_neighbors: int = 7) -> None:
        from sklearn.neighbors import kneighbors_graph  # slow to import

        nearest = sparse.csr_array(kneighbors_graph(points, min(n_neighbors, np.shape(points)[0] - 1)))
        self.links = (nearest + nearest.T) / 2
        self.weights = degrees(self.links)
        super().__init__(np.float64, self.links.shape)

    def _matmat(self, Z: Array) -> Array:
        return self.links @ Z - self.weights[:, None] * Z

    def within_sums(self, members: Matrix) -> Array:
        return sums_within(self.links, members) - self.weights @ members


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
    """A matrix cannot simply be compared with a name."""
    return isinstance(similarity, str) and similarity in names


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
    if similarity.shape[0] != np.shape(X)[0]:
        raise ValueError(f"the similarity has {similarity.shape[0]} rows, but the data has {np.shape(X)[0]}")
    return similarity
