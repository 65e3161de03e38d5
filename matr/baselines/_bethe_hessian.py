"""The number of communities from the Bethe Hessian, H = (z² − 1) I − z A + D."""

import numpy as np
from scipy import sparse

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Matrix, check_symmetric, degrees
from matr.baselines._thresholds import count_eigenvalues_above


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
