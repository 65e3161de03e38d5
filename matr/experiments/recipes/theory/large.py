"""A grid and estimators for the studies of large networks.

The estimators solve the paper's two semidefinite programs, SDP-1 and SDP-2, with the low-rank solver, whose
solutions come with no certificate of optimality.
"""

import numpy as np

from matr._utils.matrices import Array, Matrix
from matr.clusterers._sdp import SDP1, SDP2, density_grid


def sparse_lambdas(adjacency: Matrix, steps: int) -> Array:
    """Return `steps` values of SDP-1's penalty λ, from half the network's density to 8 times it.

    That range suits up to 8 equal blocks.
    """
    return density_grid(adjacency, 8, steps)


def low_rank(program: str) -> SDP1 | SDP2:
    """Return the clusterer for `program`, "sdp1" or "sdp2", with the low-rank solver.

    A tiny problem is solved first, so that loading the compiled code is not counted in a run's time.
    """
    clusterer = {"sdp1": SDP1, "sdp2": SDP2}[program]
    clusterer(solver="lowrank", random_state=0).fit(1 - np.eye(3))
    return clusterer(solver="lowrank")
