"""What a solve returns, and a way to watch the solves that other code makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypedDict

from matr._matrices import Array


@dataclass(frozen=True, eq=False)
class SDPResult:
    """The outcome of one semidefinite program.

    Attributes
    ----------
    X : ndarray of shape (n, n)
        The solution. The native solver's is feasible even when it has not converged.
    objective : float
        The objective at `X`.
    upper_bound : float
        No feasible matrix does better. Proved for the native solver; SCS's is its own estimate.
    gap : float
        ``(upper_bound - objective) / max(|upper_bound|, s)``, with s = n for SDP-1 and 1 otherwise.
    converged : bool
        Whether ``gap <= tol``. For SCS, whether it reported success.
    n_iter : int
        Iterations taken; 0 when a closed form settled the problem.
    """

    X: Array = field(repr=False)
    objective: float
    upper_bound: float
    gap: float
    converged: bool
    n_iter: int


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


def record(problem: str, parameter: float, result: SDPResult) -> None:
    if (solves := _log.get()) is not None:
        solves.append(
            {
                "problem": problem,
                "n": len(result.X),
                "parameter": float(parameter),
                "gap": result.gap,
                "converged": result.converged,
                "n_iter": result.n_iter,
            }
        )
