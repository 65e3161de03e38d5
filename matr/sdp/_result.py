"""What a solve returns, and a way to watch the solves that other code makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Self, TypedDict

import numpy as np

from matr._matrices import Array

MAX_NODES = 7_000  # for anything that holds X whole


@dataclass(frozen=True, eq=False)
class SDPResult:
    """The outcome of one semidefinite program.

    Attributes
    ----------
    X : ndarray of shape (n, n)
        The solution. The native and the low-rank solver's are feasible even when they have not
        converged. The latter's is formed from `factor` when it is read, for up to 7,000 nodes.
    objective : float
        The objective at `X`.
    upper_bound : float
        No feasible matrix does better. Proved for the native solver; SCS's is its own estimate.
        The low-rank solver proves nothing, so its bound is infinite.
    gap : float
        ``(upper_bound - objective) / max(|upper_bound|, s)``, with s = n for SDP-1 and 1 otherwise.
        NaN for the low-rank solver.
    converged : bool
        Whether ``gap <= tol``. For SCS, whether it reported success. For the low-rank solver,
        whether its sweeps stopped gaining, which does not show that it is near the optimum.
    n_iter : int
        Iterations taken; 0 when a closed form settled the problem.
    factor : ndarray of shape (n, rank) or None
        From the low-rank solver, the non-negative V with X = VVᵀ.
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
    """The low-rank solver's result, which is feasible and has no proved gap."""

    X: Array = field(init=False, repr=False)
    factor: Array = field(repr=False, kw_only=True)
    # For SDP-1, the nodes that gain from their place in the factor. The others would rather be alone.
    attracted: Array | None = field(default=None, repr=False)

    @classmethod
    def of(
        cls, factor: Array, objective: float, converged: bool, n_iter: int, attracted: Array | None = None
    ) -> Self:
        return cls(float(objective), np.inf, np.nan, bool(converged), n_iter, attracted, factor=factor)

    def __getattr__(self, name: str) -> Array:
        if name != "X":
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        if (n := len(self.factor)) > MAX_NODES:
            raise AttributeError(f"X would take {8 * n**2 / 1e9:,.1f} GB; use the factor V, with X = VVᵀ")
        return self.factor @ self.factor.T


def trace_of(result: SDPResult) -> float:
    return float(np.trace(result.X) if result.factor is None else np.vdot(result.factor, result.factor))


def relative_gap(objective: float, upper_bound: float, floor: float) -> float:
    return (upper_bound - objective) / max(abs(upper_bound), floor)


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
