"""The clusterers that MATR and MATR-CV tune, as scikit-learn estimators."""

from matr.clusterers._gaussian import GaussianSpectral, bandwidth_grid
from matr.clusterers._leiden import Leiden
from matr.clusterers._mixed_score import MixedSCORE
from matr.clusterers._neighbors import NeighborSpectral
from matr.clusterers._regularized import RegularizedSpectral
from matr.clusterers._sdp import SDP1, SDP2, DegreeCorrectedSDP, SDP2Penalized, penalty_grid
from matr.clusterers._spacl import SPACL

__all__ = [
    "SDP1",
    "SDP2",
    "SPACL",
    "DegreeCorrectedSDP",
    "GaussianSpectral",
    "Leiden",
    "MixedSCORE",
    "NeighborSpectral",
    "RegularizedSpectral",
    "SDP2Penalized",
    "bandwidth_grid",
    "penalty_grid",
]
