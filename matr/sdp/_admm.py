"""ADMM for max ⟨C, X⟩ over the intersection of a spectral set and an entrywise set.

The iteration is held in one matrix W = Z + U. Z is the projection of W on the entrywise set, and
penalty · U is the multiplier of the constraint X = Z. Nothing that is returned trusts the
iteration: the problem turns iterates into feasible points and upper bounds, and the best are kept.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from matr._matrices import Array
from matr.sdp._anderson import Anderson
from matr.sdp._cone import Projection
from matr.sdp._result import relative_gap
from matr.sdp._schedule import Schedule

RELAXATION = 1.8
SMALL_CHANGE = (0.7, 1.4)  # of the penalty: not worth the loss of Anderson's history
FLOAT32_TOL = 2e-4  # tighter gaps are lost in float32's rounding
FLOAT32_ITERATIONS = 600  # a solve that takes longer may be stuck on that rounding


@dataclass
class State:
    """Where the iteration stands: the warm start of a neighbouring problem."""

    Z: Array
    multiplier: Array
    penalty: float
    gap_per_residual: float = np.inf

    def continued_from(self, earlier: "State", stride: float) -> "State":
        """The point `stride` times as far beyond this one as this one is beyond `earlier`."""
        return replace(
            self,
            Z=self.Z + stride * (self.Z - earlier.Z),
            multiplier=self.multiplier + stride * (self.multiplier - earlier.multiplier),
        )


@dataclass
class Certificate:
    """The best feasible point and the best upper bound so far."""

    X: Array
    objective: float
    upper_bound: float
    floor: float

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.upper_bound, self.floor)


class Problem(Protocol):
    cost: Array
    offset: float  # the objective is ⟨cost, X⟩ + offset

    def set_diagonal(self, Z: Array, W: Array) -> None:
        """Turn Z = max(W, 0) into the projection of W on the entrywise set."""

    def make_affine(self, M: Array) -> None:
        """Change M so that its projection on the cone is its projection on the spectral set."""

    def feasible(self, X: Array, slack: Array) -> Array:
        """A feasible matrix near X."""

    def rounded(self, X: Array) -> Array | None:
        """The feasible clustering matrix that X suggests, if any."""

    def upper_bound(self, slack: Array, multiplier: Array) -> float:
        """A bound from a semidefinite `slack` or from the `multiplier` of X = Z."""


def improve(problem: Problem, state: State, best: Certificate, tol: float, max_iter: int) -> int:
    """Iterate until `best` has a gap within `tol`. Updates `state` and `best`; returns the count."""
    n_iter = 0
    if tol >= FLOAT32_TOL and best.gap > tol:
        n_iter = _iterate(problem, state, best, tol, min(max_iter, FLOAT32_ITERATIONS), np.float32)
    if n_iter < max_iter and best.gap > tol:
        n_iter += _iterate(problem, state, best, tol, max_iter - n_iter, np.float64)
    return n_iter


def _iterate(problem: Problem, state: State, best: Certificate, tol: float, limit: int, dtype: type) -> int:
    W: Array = (state.Z + state.multiplier / state.penalty).astype(dtype, order="C")
    pull: Array = (problem.cost / state.penalty).astype(dtype, order="C")
    Z, M, zero = np.empty_like(W), np.empty_like(W), np.zeros_like(W)
    anderson, schedule = Anderson(W), Schedule(tol, limit, state.gap_per_residual)

    for n_iter in range(1, limit + 1):
        # In place, as new arrays would cost as much as the arithmetic: M = Z − U + pull.
        np.maximum(W, zero, out=Z)
        problem.set_diagonal(Z, W)
        np.subtract(Z, W, out=M)
        M += Z
        M += pull
        problem.make_affine(M)

        exact = schedule.wants_exact(n_iter)
        if exact:
            projection = Projection(M)
        X = projection.exact(M) if exact else projection.linearised(M)
        step = X - Z
        if schedule.diverges(n_iter, exact, residual=float(np.linalg.norm(step))):
            anderson.reset()

        if exact and schedule.wants_certificate(n_iter):
            slack, multiplier = state.penalty * projection.negative_part(), state.penalty * (W - Z)
            imbalance = _certify(problem, best, X, step, slack, multiplier)
            schedule.certified(n_iter, best.gap)
            if best.gap <= tol or n_iter == limit:
                break
            penalty = _balanced_penalty(state.penalty, imbalance, X, slack, problem.cost)
            is_much_changed = not SMALL_CHANGE[0] < penalty / state.penalty < SMALL_CHANGE[1]
            if is_much_changed and schedule.allows_new_penalty(n_iter):
                W[:], state.penalty = Z + multiplier / penalty, penalty
                pull[:] = problem.cost / penalty
                anderson.reset()
                continue

        step *= RELAXATION
        anderson.advance(W, step)

    state.Z, state.multiplier, state.gap_per_residual = Z, multiplier, schedule.gap_per_residual
    return n_iter


def _certify(
    problem: Problem, best: Certificate, X: Array, step: Array, slack: Array, multiplier: Array
) -> float:
    """Update `best`, and return the primal share of this iterate's gap over the dual share."""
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
    least = 0.1 * abs(upper - lower) + 1e-300
    return max(optimum - lower, least) / max(upper - optimum, least)


def _balanced_penalty(penalty: float, imbalance: float, X: Array, slack: Array, cost: Array) -> float:
    """A larger penalty closes the primal side faster, a smaller one the dual side."""
    # The slack is zero while the cone is not in the way; the cost's own spread then sets the scale.
    natural = max(np.linalg.norm(slack), 0.5 * len(cost) * cost.std()) / (np.linalg.norm(X) + 1e-30)
    wanted = np.clip(penalty * imbalance**0.5, 0.7 * natural, 6 * natural)
    return float(np.clip(wanted, penalty / 3, penalty * 3))
