"""The solvers that store X as a dense matrix: the native ADMM solver, and SCS."""

from typing import TYPE_CHECKING

import numpy as np

from matr._utils.matrices import Matrix, dense
from matr.sdp import _sdp1, _sdp2
from matr.sdp._admm import State
from matr.sdp._result import SDPResult, relative_gap

if TYPE_CHECKING:
    from matr.sdp._cvxpy import CvxpyProblem

# A warm start is extrapolated by at most this many times the last step in the parameter.
MAX_EXTRAPOLATION = 2


class DenseSolver:
    """Solves one problem on one matrix for a series of parameters, each warm-started from the last.

    The parameter is the number of clusters in SDP-2, and the penalty λ in the other programs. The native
    solver works on A divided by `unit`, a typical edge weight.
    """

    def __init__(self, problem: str, A: Matrix, unit: float) -> None:
        A = dense(A)
        self.problem, self.A, self.unit = problem, (A + A.T) / 2, unit
        d = self.A.sum(axis=1)
        # The matrix that λ multiplies in SDP-1.
        self.null_model = np.outer(d, d) / (d.sum() or 1) if problem == "sdp1_degree_corrected" else 1.0
        self.state: State | None = None
        self.history: list[tuple[float, State]] = []  # the last two solves, if they needed ADMM
        self.cvxpy_problem: CvxpyProblem | None = None

    def native(self, parameter: float, tol: float, max_iter: int) -> SDPResult:
        start = self._warm_start(parameter)
        if self.problem == "sdp2":
            best, n_iter, self.state = _sdp2.solve(self.A / self.unit, int(parameter), start, tol, max_iter)
        elif self.problem.startswith("sdp1"):
            cost = (self.A - parameter * self.null_model) / self.unit
            best, n_iter, self.state = _sdp1.solve(cost, start, tol, max_iter)
        else:
            cost = (self.A - parameter * np.eye(len(self.A))) / self.unit
            best, n_iter, self.state = _sdp2.solve(cost, None, start, tol, max_iter)
        self.history = [*self.history[-1:], (parameter, self.state)] if n_iter and self.state else []
        upper_bound = max(best.upper_bound, best.objective)  # a tight bound can round to just below
        gap = relative_gap(best.objective, upper_bound, best.gap_floor)
        return SDPResult(
            best.X, best.objective * self.unit, upper_bound * self.unit, gap, bool(gap <= tol), n_iter
        )

    def _warm_start(self, parameter: float) -> State | None:
        """The last solution, extrapolated linearly if the parameter keeps moving in the same direction."""
        if len(self.history) < 2:
            return self.state
        (before, earlier), (last, latest) = self.history
        n_steps = float((parameter - last) / (last - before)) if last != before else 0
        return latest.extrapolated(earlier, n_steps) if 0 < n_steps <= MAX_EXTRAPOLATION else latest

    def scs(self, parameter: float, tol: float, max_iter: int) -> SDPResult:
        from matr.sdp._cvxpy import CvxpyProblem  # cvxpy is slow to import

        self.cvxpy_problem = self.cvxpy_problem or CvxpyProblem(self.problem, self.A, self.null_model)
        return self.cvxpy_problem.solve(parameter, tol, max_iter)
