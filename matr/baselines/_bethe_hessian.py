"""The number of communities from the Bethe Hessian, H = (z² − 1) I − z A + D."""

import numpy as np
from scipy import sparse

from matr._eigen import leading_eigenpairs
from matr._matrices import Matrix, check_symmetric, degrees
from matr.baselines._thresholds import count_eigenvalues_above


def bethe_hessian(
    adjacency: Matrix, *, corrected: bool = True, max_clusters: int = 15, ratio: float = 5.0
) -> int:
    """Le and Levina's estimate; at least 1.

    The corrected form has z = √(mean degree), and takes among the `max_clusters` smallest
    eigenvalues the largest k with e_{k+1} > ratio · e_k. The plain form has z = √(Σd²/Σd − 1),
    and counts the negative eigenvalues.
    """
    A = sparse.csr_array(check_symmetric(adjacency))
    d = degrees(A)
    if not d.any():
        return 1
    z = np.sqrt(d.mean() if corrected else max(d @ d / d.sum() - 1, 0))
    minus_H = z * A - sparse.diags_array(z**2 - 1 + d)
    if not corrected:
        return max(count_eigenvalues_above(minus_H, 0), 1)
    e = -leading_eigenpairs(minus_H, min(max_clusters, len(d)))[0]
    return int(np.flatnonzero(e[1:] > ratio * e[:-1]).max(initial=0)) + 1
