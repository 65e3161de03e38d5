"""Cai and Li's choice of λ for SDP-1, the semidefinite program with a penalty λ on each grouped pair."""

import numpy as np

from matr._utils.matrices import Matrix, check_symmetric, degrees, edge_density


def cl_lambda(adjacency: Matrix, *, low: float = 0.2, high: float = 0.8) -> float:
    """Choose the penalty λ of SDP-1 by the rule of Cai and Li (CL).

    λ is the edge density among the nodes of moderate degree: those whose degree lies between two quantiles
    of the degrees, both included.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    low : float, default=0.2
        The lower quantile.
    high : float, default=0.8
        The upper quantile.

    Returns
    -------
    float
        The value of λ, for `matr.clusterers.SDP1`.

    References
    ----------
    - T. T. Cai and X. Li, "Robust and computationally feasible community detection in the presence of
      arbitrary outlier nodes", The Annals of Statistics 43(3), 2015.

    Examples
    --------
    >>> from matr.baselines import cl_lambda
    >>> from matr.datasets import make_planted_partition
    >>> A = make_planted_partition(120, 3, p=0.8, q=0.1, random_state=0).X
    >>> round(cl_lambda(A), 2)
    0.34
    """
    adjacency = check_symmetric(adjacency)
    degree = degrees(adjacency)
    moderate = np.flatnonzero((degree >= np.quantile(degree, low)) & (degree <= np.quantile(degree, high)))
    return edge_density(adjacency[np.ix_(moderate, moderate)])
