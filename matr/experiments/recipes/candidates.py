"""The paper's ranges of candidates for the number of clusters."""

import math

from matr._matrices import Matrix, edge_density


def up_to_sqrt(adjacency: Matrix, at_least: int = 1) -> range:
    """1 to max(at_least, ⌊√n⌋)."""
    return range(1, max(at_least, math.isqrt(adjacency.shape[0])) + 1)


def up_to_mean_degree(adjacency: Matrix, at_most: int | None = None) -> range:
    """1 to ⌊ρ̂n⌋."""
    top = max(int(edge_density(adjacency) * adjacency.shape[0]), 1)
    return range(1, min(top, at_most or top) + 1)
