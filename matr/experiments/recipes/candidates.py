"""The numbers of clusters that the paper's experiments try, as functions of the network."""

import math

from matr._utils.matrices import Matrix, edge_density


def up_to_sqrt(adjacency: Matrix, at_least: int = 1) -> range:
    """Return 1 to ⌊√n⌋ for a network of n nodes, or 1 to `at_least` if that is larger."""
    return range(1, max(at_least, math.isqrt(adjacency.shape[0])) + 1)


def up_to_mean_degree(adjacency: Matrix, at_most: int | None = None) -> range:
    """Return 1 to ⌊ρ̂n⌋, where ρ̂ is the edge density, or 1 to `at_most` if that is smaller."""
    top = max(int(edge_density(adjacency) * adjacency.shape[0]), 1)
    return range(1, min(top, at_most or top) + 1)
