"""The semidefinite programs of the paper, solved with a certificate or, at any size, without one."""

from matr.sdp._result import SDPResult
from matr.sdp._solve import sdp1_path, sdp2_path, solve_sdp1, solve_sdp2, solve_sdp2_penalized

__all__ = ["SDPResult", "sdp1_path", "sdp2_path", "solve_sdp1", "solve_sdp2", "solve_sdp2_penalized"]
