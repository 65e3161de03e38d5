"""The number of communities as the count of eigenvalues beyond a threshold."""

import numpy as np
from scipy import sparse

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Matrix, check_symmetric, degrees, edge_density


def bethe_hessian(
    adjacency: Matrix, *, corrected: bool = True, max_clusters: int = 15, ratio: float = 5.0
) -> int:
    """Estimate the number of communities from the eigenvalues of the Bethe Hessian (BH).

    The Bethe Hessian is H = (z² − 1) I − z A + D, where A is the adjacency matrix and D is the diagonal
    matrix of the degrees d. Each community gives it one negative or small eigenvalue.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    corrected : bool, default=True
        If True, z is the square root of the mean degree, and the estimate is the largest k for which the
        (k + 1)-th smallest eigenvalue exceeds `ratio` times the k-th. If False, z = √(Σd² / Σd − 1), and
        the estimate is the number of negative eigenvalues.
    max_clusters : int, default=15
        The number of smallest eigenvalues that the corrected estimate examines.
    ratio : float, default=5.0
        The factor between successive eigenvalues that the corrected estimate looks for.

    Returns
    -------
    int
        The number of communities, at least 1.

    References
    ----------
    - C. M. Le and E. Levina, "Estimating the number of communities in networks by spectral methods", 2015.
      https://arxiv.org/abs/1507.00827

    Examples
    --------
    >>> from matr.baselines import bethe_hessian
    >>> from matr.datasets import load_network
    >>> bethe_hessian(load_network("football").X)
    10
    """
    A = sparse.csr_array(check_symmetric(adjacency))
    d = degrees(A)
    if not d.any():
        return 1
    z = np.sqrt(d.mean() if corrected else max(d @ d / d.sum() - 1, 0))
    minus_H = z * A - sparse.diags_array(z**2 - 1 + d)
    if not corrected:
        return max(count_eigenvalues_above(minus_H, 0), 1)
    eigenvalues = -leading_eigenpairs(minus_H, min(max_clusters, len(d)))[0]
    is_eigengap = eigenvalues[1:] > ratio * eigenvalues[:-1]
    return int(np.flatnonzero(is_eigengap).max(initial=0)) + 1


def usvt(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """Estimate the number of communities by universal singular value thresholding (USVT).

    It counts the eigenvalues of the adjacency matrix whose magnitude exceeds factor · √(nρ), where n is the
    number of nodes and ρ is the edge density.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    factor : float, default=2.01
        The constant in the threshold.

    Returns
    -------
    int
        The number of communities. It is 0 if no eigenvalue exceeds the threshold.

    References
    ----------
    - S. Chatterjee, "Matrix estimation by universal singular value thresholding", The Annals of Statistics
      43(1), 2015.

    Examples
    --------
    >>> from matr.baselines import usvt
    >>> from matr.datasets import make_planted_partition
    >>> A = make_planted_partition(120, 3, p=0.8, q=0.1, random_state=0).X
    >>> usvt(A)
    3
    """
    A = check_symmetric(adjacency)
    return count_eigenvalues_above(A, factor * np.sqrt(A.shape[0] * edge_density(A)), by_magnitude=True)


def simple(adjacency: Matrix, *, factor: float = 2.01) -> int:
    """Estimate the number of communities by the eigenvalue threshold of the SIMPLE method.

    It counts the eigenvalues of the adjacency matrix whose square exceeds factor · log n times the largest
    degree, where n is the number of nodes.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    factor : float, default=2.01
        The constant in the threshold.

    Returns
    -------
    int
        The number of communities. It is 0 if no eigenvalue exceeds the threshold.

    References
    ----------
    - J. Fan, Y. Fan, X. Han and J. Lv, "SIMPLE: statistical inference on membership profiles in large
      networks", 2019. https://arxiv.org/abs/1910.01734

    Examples
    --------
    >>> from matr.baselines import simple
    >>> from matr.datasets import make_planted_partition
    >>> A = make_planted_partition(120, 3, p=0.8, q=0.1, random_state=0).X
    >>> simple(A)
    3
    """
    A = check_symmetric(adjacency)
    threshold = np.sqrt(factor * np.log(A.shape[0]) * degrees(A).max())
    return count_eigenvalues_above(A, threshold, by_magnitude=True)


def count_eigenvalues_above(A: Matrix, threshold: float, by_magnitude: bool = False) -> int:
    """Count the eigenvalues above the threshold, by computing more leading ones until one falls short."""
    n, k = A.shape[0], 10
    while True:
        k = min(k, n)
        values = leading_eigenpairs(A, k, by_magnitude=by_magnitude)[0]
        count = int(((np.abs(values) if by_magnitude else values) > threshold).sum())
        if count < k or k == n:
            return count
        k *= 4
