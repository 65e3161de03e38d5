"""Checks and small operations on matrices that may be dense or sparse."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Any  # an array or a scipy sparse array
Seed: TypeAlias = int | np.random.RandomState | None

# An edge is negligible if its weight is below this share of Σw²/Σw, the mean in which heavy edges count more.
NEGLIGIBLE_WEIGHT = 0.1
MANY_ENTRIES = 100_000  # from here on, a copy of a sparse matrix is worth avoiding


def check_symmetric(matrix: Matrix, name: str = "the adjacency matrix") -> Matrix:
    """Return `matrix` in float64, as an array or a CSR array, or say what is wrong with it."""
    if sparse.issparse(matrix):
        matrix = narrow_indices(sparse.csr_array(matrix, dtype=np.float64))
        values = matrix.data
    else:
        matrix = values = np.asarray(matrix, dtype=np.float64)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] == 0:
        raise ValueError(f"{name} must be square and not empty, but has shape {matrix.shape}")
    if not np.isfinite(values).all():
        raise ValueError(f"{name} contains NaN or infinity")
    if not _equals_its_transpose(matrix, 1e-7 * max(values.max(initial=0), -values.min(initial=0))):
        raise ValueError(f"{name} is not symmetric; use (A + A.T) / 2 if direction does not matter")
    return matrix


def undirected(matrix: Matrix) -> Matrix:
    """Return the checked matrix, averaged with its transpose if it is directed. That changes no trace."""
    try:
        return check_symmetric(matrix)
    except ValueError:
        if not is_square(matrix):
            raise
    matrix = matrix.astype(np.float64) if sparse.issparse(matrix) else np.asarray(matrix, np.float64)
    return check_symmetric((matrix + matrix.T) / 2)


def _equals_its_transpose(matrix: Matrix, tol: float) -> bool:
    if sparse.issparse(matrix) and matrix.nnz > MANY_ENTRIES:
        # Comparing two products with a generic vector (Freivalds) needs no copy of the matrix.
        probe = 2 + np.sin(np.arange(1.0, matrix.shape[0] + 1) ** 2)
        if np.abs(matrix @ probe - probe @ matrix).max() <= tol:
            return True
    return abs(matrix - matrix.T).max() <= tol


def n_rows(X: Matrix) -> int:
    """Return the length of an array, a table or a list of anything, such as texts."""
    return X.shape[0] if hasattr(X, "shape") else len(X if hasattr(X, "__len__") else np.asarray(X))


def is_square(X: Matrix) -> bool:
    try:
        shape = X.shape if hasattr(X, "shape") else np.asarray(X, dtype=np.float64).shape
    except (TypeError, ValueError):  # a list of texts or of records
        return False
    return len(shape) == 2 and shape[0] == shape[1]


def is_symmetric(X: Matrix) -> bool:
    if not is_square(X):
        return False
    try:
        check_symmetric(X)
    except (TypeError, ValueError):
        return False
    return True


def check_n_clusters(n_clusters: object, n: int) -> int:
    if not isinstance(n_clusters, int | np.integer) or not 1 <= n_clusters <= n:
        raise ValueError(
            f"the number of clusters must be a whole number from 1 to n_samples={n}, not {n_clusters!r}"
        )
    return int(n_clusters)


def check_n_clusters_options(n_clusters: int | None, max_clusters: int | None, n: int) -> None:
    if n_clusters is not None:
        check_n_clusters(n_clusters, n)
    if max_clusters is not None:
        check_n_clusters(max_clusters, 2**31)  # a limit may exceed n


def narrow_indices(matrix: Matrix) -> Matrix:
    """Return a CSR array with 32-bit indices, the only kind that scikit-learn takes."""
    if not matrix.has_canonical_format:
        matrix = matrix.copy()  # scipy would otherwise sort the caller's arrays in place
        matrix.sum_duplicates()
    indices, indptr = sparse.safely_cast_index_arrays(matrix, np.int32)
    return sparse.csr_array((matrix.data, indices, indptr), shape=matrix.shape)


def dense(matrix: Matrix) -> Array:
    return matrix.toarray() if sparse.issparse(matrix) else np.asarray(matrix)


def safe_inverse(matrix: Array) -> Array | None:
    """Return the inverse of a small matrix, or None if it is so near singular as to lose half the digits."""
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    condition = float(np.abs(matrix).sum(axis=0).max()) * float(np.abs(inverse).sum(axis=0).max())
    return inverse if condition < 1e8 else None


def degrees(adjacency: Matrix) -> Array:
    return np.asarray(adjacency.sum(axis=1)).ravel()


def edge_density(adjacency: Matrix) -> float:
    """Return the share of node pairs that have an edge; 0 when there is no pair."""
    n = adjacency.shape[0]
    return float(adjacency.sum() - adjacency.diagonal().sum()) / max(n * (n - 1), 1)


def weight_unit(adjacency: Matrix) -> float:
    """Return the root mean square of the edges' weights, which is exactly 1 for an unweighted network.

    In this unit a sum of weights has about the variance that a count of as many edges would have.
    """
    if sparse.issparse(adjacency):
        entries = adjacency.tocoo()
        weights = np.abs(entries.data[entries.row != entries.col])
    else:
        weights = np.abs(adjacency[~np.eye(len(adjacency), dtype=bool)])
    if not weights.any():
        return 1.0
    # A kernel gives every pair a weight. Those far below the weighted mean do not count as edges.
    weights = weights[weights > NEGLIGIBLE_WEIGHT * (weights @ weights) / weights.sum()]
    return float(np.sqrt(weights @ weights / len(weights)))


def one_hot(labels: Array) -> Matrix:
    """Return the sparse membership matrix, with a column for each label that occurs."""
    _, codes = np.unique(labels, return_inverse=True)
    return sparse.csr_array((np.ones(len(codes)), codes, np.arange(len(codes) + 1)))


def sums_within(matrix: Matrix, members: Matrix) -> Array:
    """Return the sum of the entries inside each cluster."""
    return (members * (matrix @ members)).sum(axis=0)


def between_clusters(matrix: Matrix, labels: Array) -> Matrix:
    """Return the sum of the entries between each two clusters. On the diagonal, each pair counts twice."""
    members = one_hot(labels)
    return members.T @ (matrix @ members)
