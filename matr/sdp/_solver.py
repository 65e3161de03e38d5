"""Checks the options of a solve, and passes it to the dense or the low-rank solver."""

import warnings
from functools import cached_property
from numbers import Integral
from typing import Literal, get_args

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state

from matr._utils.matrices import Matrix, Seed, check_n_clusters, weight_unit
from matr.sdp._dense import DenseSolver
from matr.sdp._lowrank import LowRankSolver
from matr.sdp._result import MAX_NODES, SDPResult, record

SolverName = Literal["native", "scs", "lowrank", "auto"]

TOL = 1e-3
MAX_ITER = 20_000
AUTO_NATIVE_LIMIT = 500  # "auto" is the native solver up to here; on more nodes, a grid of λ takes it minutes
BYTES_PER_ENTRY = 170  # the peak memory of a native solve in float32, divided by n²


def resolve_solver(solver: SolverName, n: int) -> SolverName:
    """The solver to use on n nodes, with "auto" replaced by the one that it selects."""
    if solver == "auto":
        return "native" if n <= AUTO_NATIVE_LIMIT else "lowrank"
    return solver


class Solver:
    """Solves one program on one symmetric matrix, for any number of parameter values.

    The dense solvers warm-start from their last solution, so their results depend on the order of the solves.
    `read_only` declares that only the low-rank solver will be used, so that solves may run in threads.

    The native solver's gap is absolute, not relative, for objectives below `unit` (n times that for SDP-1).
    By default `unit` is 1, or the typical edge weight if that is smaller: with tiny weights, any feasible
    point would otherwise be within the tolerance.
    """

    def __init__(self, problem: str, A: Matrix, read_only: bool = False, unit: float | None = None) -> None:
        self.problem, self.A, self.n, self.read_only = problem, A, A.shape[0], read_only
        self.unit = unit

    @cached_property
    def _dense(self) -> DenseSolver:
        return DenseSolver(self.problem, self.A, self.unit or min(weight_unit(self.A), 1))

    @cached_property
    def _low_rank(self) -> LowRankSolver:
        return LowRankSolver(self.problem, self.A)

    def objective_of_identity(self, lam: float) -> float:
        """SDP-1's objective at X = I, where every node is a cluster of its own."""
        return float(self._low_rank.diagonal.sum() - lam * self._low_rank.u @ self._low_rank.u)

    def check(
        self, parameter: float, solver: SolverName, tol: float, max_iter: int, rank: int | None
    ) -> None:
        if solver not in get_args(SolverName):
            raise ValueError(f"solver must be 'auto', 'lowrank', 'native' or 'scs', not {solver!r}")
        if self.n > MAX_NODES and resolve_solver(solver, self.n) != "lowrank":
            raise ValueError(
                f"a semidefinite program on {self.n:,} nodes needs about "
                f"{BYTES_PER_ENTRY * self.n**2 / 1e9:,.0f} GB of memory, and the limit is "
                f"{MAX_NODES:,} nodes; use matr.cluster_graph, or solver='lowrank', which has no error bound"
            )
        if not tol > 0 or max_iter < 1:
            raise ValueError(f"tol and max_iter must be positive, not {tol} and {max_iter}")
        if rank is not None and not (isinstance(rank, Integral) and rank >= 1):
            raise ValueError(f"rank must be a positive whole number, not {rank!r}")
        if self.problem == "sdp2":
            check_n_clusters(parameter, self.n)
        elif not np.isfinite(parameter):
            raise ValueError(f"lam must be a finite number, not {parameter}")

    def solve(
        self,
        parameter: float,
        solver: SolverName,
        tol: float,
        max_iter: int,
        rank: int | None = None,
        random_state: Seed = 0,
    ) -> SDPResult:
        self.check(parameter, solver, tol, max_iter, rank)
        solver = resolve_solver(solver, self.n)
        result: SDPResult
        if solver == "lowrank":
            seed = check_random_state(random_state).randint(2**31 - 1)
            result = self._low_rank.solve(parameter, rank, tol, max_iter, seed)
            progress = f"sweeps, while it was still changing (tol={tol:g})"
        else:
            result = (self._dense.native if solver == "native" else self._dense.scs)(parameter, tol, max_iter)
            progress = f"iterations with a gap of {result.gap:.2g} (tol={tol:g})"
        record(self.problem, self.n, parameter, result)
        if not result.converged:
            warnings.warn(
                f"{self.problem} at {parameter:g} stopped after {result.n_iter} {progress}; "
                "raise max_iter or tol",
                ConvergenceWarning,
                stacklevel=3,
            )
        return result
