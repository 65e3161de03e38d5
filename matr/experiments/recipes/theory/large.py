"""What the studies of large networks need. They use the low-rank solver, so nothing in them is certified."""

import numpy as np

from matr._matrices import Array, Matrix
from matr.clusterers._sdp import SDP1, SDP2, density_grid


def sparse_lambdas(adjacency: Matrix, steps: int) -> Array:
    """λ from half the network's density to 8 times it, which suits up to 8 equal blocks."""
    return density_grid(adjacency, 8, steps)


def low_rank(program: str) -> SDP1 | SDP2:
    """SDP-1 or SDP-2 with the low-rank solver, whose compiled loops are loaded so that no run times that."""
    clusterer = {"sdp1": SDP1, "sdp2": SDP2}[program]
    clusterer(solver="lowrank", random_state=0).fit(1 - np.eye(3))
    return clusterer(solver="lowrank")
