"""The semidefinite programs written in cvxpy and solved by SCS, to check our own ADMM solver against."""

import cvxpy as cp
import numpy as np

from matr._utils.matrices import Array
from matr.sdp._result import SDPResult, relative_gap


class CvxpyProblem:
    """One problem, built once and warm-started from one parameter value to the next."""

    def __init__(self, problem: str, A: Array, null_model: Array | float) -> None:
        n = len(A)
        self.X = X = cp.Variable((n, n), PSD=True)
        self.parameter = parameter = cp.Parameter()
        self.gap_floor = n if problem.startswith("sdp1") else 1
        fit = cp.sum(cp.multiply(A, X))
        if problem.startswith("sdp1"):
            objective, constraints = fit - parameter * cp.sum(cp.multiply(null_model, X)), [cp.diag(X) == 1]
        elif problem == "sdp2":
            objective, constraints = fit, [cp.sum(X, axis=1) == 1, cp.trace(X) == parameter]
        else:
            objective, constraints = fit - parameter * cp.trace(X), [cp.sum(X, axis=1) == 1]
        self.problem = cp.Problem(cp.Maximize(objective), [X >= 0, *constraints])

    def solve(self, parameter: float, tol: float, max_iter: int) -> SDPResult:
        self.parameter.value = parameter
        self.problem.solve(solver=cp.SCS, eps=tol, max_iters=max_iter, warm_start=True)
        if self.X.value is None:
            raise ValueError(f"SCS found no solution: {self.problem.status}")
        info = (self.problem.solver_stats.extra_stats or {})["info"]
        objective = float(self.problem.value)
        upper_bound = objective + abs(info["gap"])
        gap = relative_gap(objective, upper_bound, self.gap_floor)
        converged = self.problem.status == cp.OPTIMAL
        return SDPResult(np.array(self.X.value), objective, upper_bound, gap, converged, info["iter"])
