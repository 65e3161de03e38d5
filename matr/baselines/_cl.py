"""Cai and Li's choice of λ for SDP-1."""

import numpy as np

from matr._matrices import Matrix, check_symmetric, degrees, edge_density


def cl_lambda(adjacency: Matrix, *, low: float = 0.2, high: float = 0.8) -> float:
    """The edge density among the nodes whose degree lies between two quantiles, ends included."""
    adjacency = check_symmetric(adjacency)
    degree = degrees(adjacency)
    moderate = np.flatnonzero((degree >= np.quantile(degree, low)) & (degree <= np.quantile(degree, high)))
    return edge_density(adjacency[np.ix_(moderate, moderate)])
