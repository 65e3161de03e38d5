"""The number of communities as the count of eigenvalues above a threshold. It may be 0."""

import numpy as np

from matr._matrices import Matrix, check_symmetric, degrees, edge_density, leading_eigenpairs


def usvt(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """Chatterjee's universal singular value thresholding: |eigenvalue| > factor · √(nρ̂)."""
    A = check_symmetric(adjacency)
    return _count_above(A, factor * np.sqrt(A.shape[0] * edge_density(A)))


def simple(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """SIMPLE (Fan, Fan, Han and Lv): eigenvalue² > factor · log n · the largest degree."""
    A = check_symmetric(adjacency)
    return _count_above(A, np.sqrt(factor * np.log(A.shape[0]) * degrees(A).max()))


def _count_above(A: Matrix, threshold: float) -> int:
    n, k = A.shape[0], 10
    while True:
        k = min(k, n)
        count = int((np.abs(leading_eigenpairs(A, k, by_magnitude=True)[0]) > threshold).sum())
        if count < k or k == n:
            return count
        k *= 4
