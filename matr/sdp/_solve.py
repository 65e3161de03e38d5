"""The public solver functions, and the checks on their input."""

import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from matr._matrices import Matrix, check_n_clusters, check_symmetric, dense
from matr.sdp import _sdp1, _sdp2
from matr.sdp._admm import State
from matr.sdp._result import SDPResult, record, relative_gap

if TYPE_CHECKING:
    from matr.sdp._reference import Reference

SolverName = Literal["native", "scs"]

TOL = 1e-3
MAX_ITER = 20_000
MAX_STRIDE = 2  # in steps of the path; farther out, its direction says little
MAX_NODES = 7_000
BYTES_PER_ENTRY = 170  # peak memory of a float32 solve, over n²


def check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(
            f"a semidefinite program on {n:,} nodes needs about {BYTES_PER_ENTRY * n**2 / 1e9:,.0f} GB of "
            f"memory, and the limit is {MAX_NODES:,} nodes; use matr.cluster_graph (`matr graph` without "
            "--method), which stays sparse"
        )


class Solver:
    """Solves one problem on one matrix for a series of parameters, each warm-started from the last."""

    def __init__(self, problem: str, A: Matrix) -> None:
        check_size(max(np.shape(A), default=0))
        A = dense(check_symmetric(A))
        self.problem, self.A = problem, (A + A.T) / 2
        d = self.A.sum(axis=1)
        # What λ multiplies in SDP-1.
        self.null = np.outer(d, d) / (d.sum() or 1) if problem == "sdp1_degree_corrected" else 1.0
        self.state: State | None = None
        self.trail: list[tuple[float, State]] = []  # the last two solves, if they had to iterate
        self.reference: Reference | None = None

    def check(self, parameter: float, solver: str, tol: float, max_iter: int) -> None:
        if solver not in ("native", "scs"):
            raise ValueError(f"solver must be 'native' or 'scs', not {solver!r}")
        if not tol > 0 or max_iter < 1:
            raise ValueError(f"tol and max_iter must be positive, not {tol} and {max_iter}")
        if self.problem == "sdp2":
            check_n_clusters(parameter, len(self.A))
        elif not np.isfinite(parameter):
            raise ValueError(f"lam must be a finite number, not {parameter}")

    def solve(self, parameter: float, solver: str, tol: float, max_iter: int) -> SDPResult:
        self.check(parameter, solver, tol, max_iter)
        result = (self._native if solver == "native" else self._scs)(parameter, tol, max_iter)
        record(self.problem, parameter, result)
        if not result.converged:
            warnings.warn(
                f"{self.problem} at {parameter:g} stopped after {result.n_iter} iterations with a gap of "
                f"{result.gap:.2g} (tol={tol:g}); raise max_iter or tol",
                ConvergenceWarning,
                stacklevel=3,
            )
        return result

    def _native(self, parameter: float, tol: float, max_iter: int) -> SDPResult:
        start = self._warm_start(parameter)
        if self.problem == "sdp2":
            best, n_iter, self.state = _sdp2.solve(self.A, int(parameter), start, tol, max_iter)
        elif self.problem.startswith("sdp1"):
            best, n_iter, self.state = _sdp1.solve(self.A - parameter * self.null, start, tol, max_iter)
        else:
            cost = self.A - parameter * np.eye(len(self.A))
            best, n_iter, self.state = _sdp2.solve(cost, None, start, tol, max_iter)
        self.trail = [*self.trail[-1:], (parameter, self.state)] if n_iter and self.state else []
        upper_bound = max(best.upper_bound, best.objective)  # a tight bound can round to just below
        gap = relative_gap(best.objective, upper_bound, best.floor)
        return SDPResult(best.X, best.objective, upper_bound, gap, bool(gap <= tol), n_iter)

    def _warm_start(self, parameter: float) -> State | None:
        """Along an orderly path, the line through the last two solutions; otherwise the last one."""
        if len(self.trail) < 2:
            return self.state
        (before, earlier), (last, latest) = self.trail
        stride = float((parameter - last) / (last - before)) if last != before else 0
        return latest.continued_from(earlier, stride) if 0 < stride <= MAX_STRIDE else latest

    def _scs(self, parameter: float, tol: float, max_iter: int) -> SDPResult:
        from matr.sdp._reference import Reference  # cvxpy is slow to import

        self.reference = self.reference or Reference(self.problem, self.A, self.null)
        return self.reference.solve(parameter, tol, max_iter)


def solve_sdp1(
    A: Matrix, lam: float, *, solver: SolverName = "native", tol: float = TOL, max_iter: int = MAX_ITER
) -> SDPResult:
    """Maximise ⟨A − lam·E, X⟩ over X ⪰ 0, X ≥ 0 with a unit diagonal.

    Parameters
    ----------
    A : array or sparse matrix of shape (n, n)
        Symmetric. Entries may be weights, of either sign.
    lam : float
        The price of putting a pair of nodes in one cluster.
    solver : {"native", "scs"}
    tol : float
        The gap at which the native solver stops (see `SDPResult`), or SCS's eps.
    max_iter : int
        Reaching it gives a ``ConvergenceWarning``.

    Examples
    --------
    >>> two_triangles = np.kron(np.eye(2), np.ones((3, 3))) - np.eye(6)
    >>> solve_sdp1(two_triangles, 0.5).X[0]
    array([1., 1., 1., 0., 0., 0.])
    """
    return Solver("sdp1", A).solve(lam, solver, tol, max_iter)


def solve_sdp2(
    A: Matrix, r: int, *, solver: SolverName = "native", tol: float = TOL, max_iter: int = MAX_ITER
) -> SDPResult:
    """Maximise ⟨A, X⟩ over X ⪰ 0, X ≥ 0 with X1 = 1 and trace r. Options as in `solve_sdp1`."""
    return Solver("sdp2", A).solve(r, solver, tol, max_iter)


def solve_sdp2_penalized(
    A: Matrix, lam: float, *, solver: SolverName = "native", tol: float = TOL, max_iter: int = MAX_ITER
) -> SDPResult:
    """Maximise ⟨A, X⟩ − lam·trace X over X ⪰ 0, X ≥ 0 with X1 = 1. Options as in `solve_sdp1`."""
    return Solver("sdp2_penalized", A).solve(lam, solver, tol, max_iter)


def sdp1_path(
    A: Matrix,
    lams: Iterable[float],
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
) -> Iterator[SDPResult]:
    """`solve_sdp1` for each of `lams`, lazily and in that order. Sorted values warm-start best."""
    return _path(Solver("sdp1", A), list(lams), solver, tol, max_iter)


def sdp2_path(
    A: Matrix, rs: Iterable[int], *, solver: SolverName = "native", tol: float = TOL, max_iter: int = MAX_ITER
) -> Iterator[SDPResult]:
    """`solve_sdp2` for each of `rs`, lazily and in that order. Sorted values warm-start best."""
    return _path(Solver("sdp2", A), list(rs), solver, tol, max_iter)


def _path(
    shared: Solver, parameters: list[float], solver: str, tol: float, max_iter: int
) -> Iterator[SDPResult]:
    for parameter in parameters:  # now, not half-way along the path
        shared.check(parameter, solver, tol, max_iter)
    return (shared.solve(parameter, solver, tol, max_iter) for parameter in parameters)
