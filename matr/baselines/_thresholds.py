"""The number of communities as the count of eigenvalues above a threshold. It may be 0."""

import numpy as np

from matr._eigen import leading_eigenpairs
from matr._matrices import Matrix, check_symmetric, degrees, edge_density


def usvt(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """Chatterjee's universal singular value thresholding: |eigenvalue| > factor · √(nρ̂)."""
    A = check_symmetric(adjacency)
    return count_eigenvalues_above(A, factor * np.sqrt(A.shape[0] * edge_density(A)), by_magnitude=True)


def simple(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """SIMPLE (Fan, Fan, Han and Lv): eigenvalue² > factor · log n · the largest degree."""
    A = check_symmetric(adjacency)
    return count_eigenvalues_above(
        A, np.sqrt(factor * np.log(A.shape[0]) * degrees(A).max()), by_magnitude=True
    )


def count_eigenvalues_above(A: Matrix, threshold: float, by_magnitude: bool = False) -> int:
    n, k = A.shape[0], 10
    while True:
        k = min(k, n)
        values = leading_eigenpairs(A, k, by_magnitude=by_magnitude)[0]
        count = int(((np.abs(values) if by_magnitude else values) > threshold).sum())
        if count < k or k == n:
            return count
        k *= 4
