"""The alternating direction method of multipliers (ADMM), which is the native solver.

It maximises ⟨C, X⟩ over the intersection of two convex sets. The spectral set holds the constraints on the
eigenvalues (X ⪰ 0, and X1 = 1 in SDP-2), and the entrywise set those on the entries (X ≥ 0, and the diagonal
or the trace). X is kept in the first and a copy Z in the second, with the constraint X = Z.

The state is one matrix W = Z + U: Z is the projection of W on the entrywise set, and penalty · U is the
multiplier of X = Z. The iterates are only nearly feasible, so they are never returned. From time to time they
are turned into a feasible point and an upper bound, and the best of each is kept.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from matr._utils.matrices import Array
from matr.sdp._anderson import Anderson
from matr.sdp._cone import Projection
from matr.sdp._result import relative_gap
from matr.sdp._schedule import Schedule

RELAXATION = 1.8  # ADMM converges for any value below 2, and faster above 1
# The penalty is not changed by a factor in this range, since a change resets Anderson acceleration.
SMALL_PENALTY_CHANGE = (0.7, 1.4)
FLOAT32_TOL = 2e-4  # smaller duality gaps are below the rounding error of float32
FLOAT32_ITERATIONS = 600  # after this many, rounding may be what stalls the solve, so float64 takes over


@dataclass
class State:
    """The ADMM variables, which can warm-start a similar problem."""

    Z: Array
    multiplier: Array
    penalty: float
    gap_per_residual: float = np.inf

    def extrapolated(self, earlier: "State", n_steps: float) -> "State":
        """Continue the step from `earlier` to this state by `n_steps` more such steps."""
        return replace(
            self,
            Z=self.Z + n_steps * (self.Z - earlier.Z),
            multiplier=self.multiplier + n_steps * (self.multiplier - earlier.multiplier),
        )


@dataclass
class Certificate:
    """The best feasible point and the best upper bound so far."""

    X: Array
    objective: float
    upper_bound: float
    gap_floor: float  # the least denominator of the relative gap

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.upper_bound, self.gap_floor)


class Problem(Protocol):
    """What ADMM needs to know about one semidefinite program."""

    cost: Array
    offset: float  # the objective is ⟨cost, X⟩ + offset

    def set_diagonal(self, Z: Array, W: Array) -> None:
        """Turn Z = max(W, 0) into the projection of W on the entrywise set."""

    def project_affine(self, M: Array) -> None:
        """Project M in place on the spectral set's linear constraints, before its projection on X ⪰ 0."""

    def feasible(self, X: Array, slack: Array) -> Array:
        """A feasible matrix near X."""

    def rounded(self, X: Array) -> Array | None:
        """The clustering matrix of a partition rounded from X, or None if that is infeasible."""

    def upper_bound(self, slack: Array, multiplier: Array) -> float:
        """An upper bound on the optimum, from a semidefinite dual `slack` or the `multiplier` of X = Z."""


def improve(problem: Problem, state: State, best: Certificate, tol: float, max_iter: int) -> int:
    """Iterate until the gap of `best` is within `tol`, and return the number of iterations.

    `state` and `best` are updated in place.
    """
    n_iter = 0
    if tol >= FLOAT32_TOL and best.gap > tol:
        n_iter = _iterate(problem, state, best, tol, min(max_iter, FLOAT32_ITERATIONS), np.float32)
    if n_iter < max_iter and best.gap > tol:
        n_iter += _iterate(problem, state, best, tol, max_iter - n_iter, np.float64)
    return n_iter


def _iterate(
    problem: Problem, state: State, best: Certificate, tol: float, max_iter: int, dtype: type
) -> int:
    W: Array = (state.Z + state.multiplier / state.penalty).astype(dtype, order="C")
    scaled_cost: Array = (problem.cost / state.penalty).astype(dtype, order="C")
    Z, M, zero = np.empty_like(W), np.empty_like(W), np.zeros_like(W)
    anderson, schedule = Anderson(W), Schedule(tol, max_iter, state.gap_per_residual)

    for n_iter in range(1, max_iter + 1):
        # M = Z − U + cost / penalty. In place, since allocating would take as long as the arithmetic.
        np.maximum(W, zero, out=Z)
        problem.set_diagonal(Z, W)
        np.subtract(Z, W, out=M)
        M += Z
        M += scaled_cost
        problem.project_affine(M)

        exact = schedule.needs_exact_projection(n_iter)
        if exact:
            projection = Projection(M)
        X = projection.exact(M) if exact else projection.linearized(M)
        step = X - Z
        residual_grew = schedule.record_residual(n_iter, exact, float(np.linalg.norm(step)))
        if residual_grew:
            anderson.reset()

        if exact and schedule.needs_certificate(n_iter):
            slack, multiplier = state.penalty * projection.negative_part(), state.penalty * (W - Z)
            imbalance = _certify(problem, best, X, step, slack, multiplier)
            schedule.record_certificate(n_iter, best.gap)
            if best.gap <= tol or n_iter == max_iter:
                break
            penalty = _balanced_penalty(state.penalty, imbalance, X, slack, problem.cost)
            is_large_change = not SMALL_PENALTY_CHANGE[0] < penalty / state.penalty < SMALL_PENALTY_CHANGE[1]
            if is_large_change and schedule.try_penalty_change(n_iter):
                W[:], state.penalty = Z + multiplier / penalty, penalty
                scaled_cost[:] = problem.cost / penalty
                anderson.reset()
                continue

        step *= RELAXATION
        anderson.advance(W, step)

    state.Z, state.multiplier, state.gap_per_residual = Z, multiplier, schedule.gap_per_residual
    return n_iter


def _certify(
    problem: Problem, best: Certificate, X: Array, step: Array, slack: Array, multiplier: Array
) -> float:
    """Update `best`, and return the ratio of this iterate's primal error to its dual error."""
    upper = problem.upper_bound(slack, multiplier)
    best.upper_bound = min(best.upper_bound, upper)
    X = np.add(X, X.T, dtype=np.float64)
    X /= 2
    lower = -np.inf
    for candidate in (problem.feasible(X, slack), problem.rounded(X)):
        if candidate is not None:
            objective = float(np.vdot(problem.cost, candidate)) + problem.offset
            lower = max(lower, objective)
            if objective >= best.objective:
                best.X, best.objective = candidate, objective
    # The Lagrangian is accurate to second order, so it stands in for the unknown optimum.
    optimum = float(np.vdot(problem.cost, X)) - float(np.vdot(multiplier, step)) + problem.offset
    min_share = 0.1 * abs(upper - lower) + 1e-300
    return max(optimum - lower, min_share) / max(upper - optimum, min_share)


def _balanced_penalty(penalty: float, imbalance: float, X: Array, slack: Array, cost: Array) -> float:
    """The next penalty. A larger one reduces the primal error faster, a smaller one the dual error."""
    # The slack is zero while X ⪰ 0 is inactive. The standard deviation of the cost then sets the scale.
    typical = max(np.linalg.norm(slack), 0.5 * len(cost) * cost.std()) / (np.linalg.norm(X) + 1e-30)
    balanced = np.clip(penalty * imbalance**0.5, 0.7 * typical, 6 * typical)
    return float(np.clip(balanced, penalty / 3, penalty * 3))
