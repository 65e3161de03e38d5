"""ADMM for max ⟨C, X⟩ over the intersection of a spectral set and an entrywise set.

The iteration is held in one matrix W = Z + U. Z is the projection of W on the entrywise set, and
penalty · U is the multiplier of the constraint X = Z. Nothing that is returned trusts the
iteration: the problem turns iterates into feasible points and upper bounds, and the best are kept.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from matr._matrices import Array
from matr.sdp._anderson import Anderson
from matr.sdp._cone import Projection
from matr.sdp._result import relative_gap

RELAXATION = 1.6
ROUND = 10  # iterations between two certificates, and at most between two eigendecompositions
FLOAT32_TOL = 2e-4  # tighter gaps are lost in float32's rounding
FLOAT32_ITERATIONS = 600  # a solve that takes longer may be stuck on that rounding


@dataclass
class State:
    """Where the iteration stands: the warm start of a neighbouring problem."""

    W: Array
    penalty: float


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

    def entrywise(self, W: Array) -> Array:
        """Project on the entrywise set."""

    def affine(self, M: Array) -> Array:
        """The matrix whose projection on the cone is M's projection on the spectral set."""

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
    W: Array = state.W.astype(dtype)
    pull: Array = (problem.cost / state.penalty).astype(dtype)
    anderson = Anderson(W)
    reuse, next_exact, next_check, next_rebalance = 2, 1, ROUND, 0
    last_residual = np.inf

    for n_iter in range(1, limit + 1):
        Z = problem.entrywise(W)
        U = W - Z
        M = problem.affine(Z - U + pull)
        exact = n_iter in (next_exact, limit)
        if exact:
            project = Projection(M)
        X = project(M)
        step = X - Z

        if exact:
            # Plain ADMM never lets this residual grow. If it did, the shortcuts are to blame: back off.
            residual = float(np.linalg.norm(step))
            if residual > 1.2 * last_residual:
                reuse = max(reuse // 2, 1)
                anderson.reset()
            elif n_iter > 1:
                reuse = min(2 * reuse, ROUND)
            last_residual, next_exact = residual, n_iter + reuse

        if exact and n_iter >= min(next_check, limit):
            next_check = n_iter + ROUND
            slack = state.penalty * project.negative_part()
            imbalance = _certify(problem, best, X, step, slack, state.penalty * U)
            if best.gap <= tol:
                break
            penalty = _balanced_penalty(state.penalty, imbalance, X, slack, problem.cost)
            if n_iter >= next_rebalance and not 0.7 < penalty / state.penalty < 1.4:
                next_rebalance = int(1.3 * n_iter)  # ever rarer, so that the iteration can settle
                U *= state.penalty / penalty
                W, state.penalty = Z + U, penalty
                pull = (problem.cost / penalty).astype(dtype)
                anderson.reset()
                last_residual = np.inf
                continue

        W = anderson.advance(W, RELAXATION * step)

    state.W = W
    return n_iter


def _certify(
    problem: Problem, best: Certificate, X: Array, step: Array, slack: Array, multiplier: Array
) -> float:
    """Update `best`, and return the primal share of this iterate's gap over the dual share."""
    upper = problem.upper_bound(slack, multiplier)
    best.upper_bound = min(best.upper_bound, upper)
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
