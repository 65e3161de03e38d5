"""The result of a solve, and a log of the solves made inside a block of code."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import ClassVar, TypedDict

import numpy as np

from matr._utils.matrices import Array

MAX_NODES = 7_000  # the largest n for which the dense n × n matrix X is ever formed


@dataclass(frozen=True, eq=False)
class SDPResult:
    """The solution of a semidefinite program, with a bound on its distance from the optimum.

    The solvers create it. Each parameter is available as a read-only attribute.

    Parameters
    ----------
    X : ndarray of shape (n, n)
        The solution. With the native and the low-rank solver, it is feasible even without convergence.
        The low-rank solver forms it from `factor` on access. Beyond 7,000 nodes, that raises an
        ``AttributeError``, and `dataclasses.asdict` leaves X out.
    objective : float
        The value of the objective at `X`.
    upper_bound : float
        An upper bound on the optimum. It is proved for the native solver, an estimate for SCS, and
        infinite for the low-rank solver.
    gap : float
        The relative duality gap, ``(upper_bound - objective) / max(abs(upper_bound), s)``, with s = n
        for SDP-1 and 1 otherwise. NaN for the low-rank solver.
    converged : bool
        Whether ``gap <= tol``. For SCS, whether it reported success. For the low-rank solver, whether
        the objective stopped improving, which does not show that it is near the optimum.
    n_iter : int
        The number of iterations; 0 if the starting point was already proved optimal.
    factor : ndarray of shape (n, rank) or None, default=None
        The non-negative V with X = VVᵀ. Only the low-rank solver sets it.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import solve_sdp1
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> result = solve_sdp1(two_triangles, 0.5)
    >>> result.objective, round(result.upper_bound, 6), result.converged
    (3.0, 3.0, True)
    """

    X: Array = field(repr=False)
    objective: float
    upper_bound: float
    gap: float
    converged: bool
    n_iter: int
    factor: Array | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class UncertifiedResult(SDPResult):
    """The low-rank solver's result, which is feasible but has no bound on its duality gap."""

    X: Array = field(init=False, repr=False)
    factor: Array = field(repr=False, kw_only=True)
    # For SDP-1, whether each node's gradient has a positive entry. If not, it is best as a singleton.
    has_positive_gradient: Array | None = field(default=None, repr=False)

    @staticmethod
    def of(
        factor: Array,
        objective: float,
        converged: bool,
        n_iter: int,
        has_positive_gradient: Array | None = None,
    ) -> "UncertifiedResult":
        cls = UncertifiedResult if len(factor) <= MAX_NODES else LargeUncertifiedResult
        upper_bound, gap = np.inf, np.nan
        return cls(
            float(objective), upper_bound, gap, bool(converged), n_iter, has_positive_gradient, factor=factor
        )

    def __getattr__(self, name: str) -> Array:
        if name != "X":
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        if (n := len(self.factor)) > MAX_NODES:
            raise AttributeError(f"X would take {8 * n**2 / 1e9:,.1f} GB; use the factor V, with X = VVᵀ")
        return self.factor @ self.factor.T


@dataclass(frozen=True, eq=False)
class LargeUncertifiedResult(UncertifiedResult):
    """A result whose X is too large to form. X is not one of its fields, so `dataclasses.asdict` skips it."""

    X: ClassVar[Array]  # type: ignore[misc]


def trace_of(result: SDPResult) -> float:
    return float(np.trace(result.X) if result.factor is None else np.vdot(result.factor, result.factor))


def relative_gap(objective: float, upper_bound: float, gap_floor: float) -> float:
    """Return the relative duality gap. Its denominator is at least `gap_floor`, as the optimum may be 0."""
    return (upper_bound - objective) / max(abs(upper_bound), gap_floor)


class SolveRecord(TypedDict):
    problem: str
    n: int
    parameter: float
    gap: float
    converged: bool
    n_iter: int


_log: ContextVar[list[SolveRecord] | None] = ContextVar("solves", default=None)


@contextmanager
def recorded_solves() -> Iterator[list[SolveRecord]]:
    """Collect a row for each solve that this thread makes inside the block."""
    solves: list[SolveRecord] = []
    token = _log.set(solves)
    try:
        yield solves
    finally:
        _log.reset(token)


def record(problem: str, n: int, parameter: float, result: SDPResult) -> None:
    if (solves := _log.get()) is not None:
        solves.append(
            {
                "problem": problem,
                "n": n,
                "parameter": float(parameter),
                "gap": result.gap,
                "converged": result.converged,
                "n_iter": result.n_iter,
            }
        )
