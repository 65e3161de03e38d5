"""SDP-2 and SDP-2-λ: max ⟨C, X⟩ over X ⪰ 0, X ≥ 0, X1 = 1, with or without trace X = r."""

import numpy as np

from matr._matrices import Array
from matr.sdp._admm import Certificate, State, improve
from matr.sdp._cone import doubly_nonnegative, eigenvalues


class DoublyStochastic:
    """The `Problem`; its trace is free when `trace` is None."""

    offset = 0.0

    def __init__(self, cost: Array, trace: int | None) -> None:
        self.cost, self.trace = cost, trace

    def entrywise(self, W: Array) -> Array:
        Z = np.maximum(W, 0)
        shift = 0 if self.trace is None else (self.trace - np.trace(W)) / len(W)
        np.fill_diagonal(Z, np.diag(W) + shift)
        return Z

    def affine(self, M: Array) -> Array:
        return _centred(M) + 1 / len(M)

    def feasible(self, X: Array, slack: Array) -> Array:
        X = doubly_nonnegative(X, np.ones(len(X)))
        # Symmetric Sinkhorn scaling keeps both cones. On a semidefinite matrix each pass halves the error.
        scale = X.sum(axis=1) ** -0.5
        for _ in range(50):
            scale = np.sqrt(scale / (X @ scale))
        return self.with_trace(X * np.outer(scale, scale))

    def with_trace(self, X: Array) -> Array:
        """Mix a doubly stochastic X with I or with E/n until its trace is right."""
        n, trace = len(X), np.trace(X)
        if self.trace is None or abs(trace - self.trace) < 1e-12:
            return X
        other = np.eye(n) if trace < self.trace else np.full((n, n), 1 / n)
        return X + (self.trace - trace) / (np.trace(other) - trace) * (other - X)

    def rounded(self, X: Array) -> Array | None:
        labels = (X.max(axis=1, keepdims=True) / 2 <= X).argmax(axis=1)
        if self.trace not in (None, len(np.unique(labels))):
            return None
        same = labels[:, None] == labels
        return same / same.sum(axis=1)

    def upper_bound(self, slack: Array, multiplier: Array) -> float:
        # For Γ ≥ 0, ⟨C, X⟩ ≤ ⟨C + Γ, X⟩, and X − E/n has its eigenvalues in [0, 1] and trace r − 1.
        gamma = np.maximum(-multiplier.astype(np.float64), 0)
        np.fill_diagonal(gamma, 0)
        G = self.cost + (gamma + gamma.T) / 2
        n = len(G)
        # The constant vector is pushed to the bottom of the spectrum, and left out.
        spectrum = eigenvalues(_centred(G) - 2 * np.linalg.norm(G) / n)[:0:-1]
        top = spectrum[spectrum > 0] if self.trace is None else spectrum[: self.trace - 1]
        return float(G.sum() / n + top.sum())


def solve(
    cost: Array, trace: int | None, state: State | None, tol: float, max_iter: int
) -> tuple[Certificate, int, State | None]:
    """Returns the certificate, the iteration count and the next warm start."""
    n = len(cost)
    problem = DoublyStochastic(cost, trace)
    # This first pair is already optimal for r = 1, for r = n and for a large λ.
    X = problem.with_trace(np.full((n, n), 1 / n))
    zero = np.zeros((n, n))
    best = Certificate(X, float(np.vdot(cost, X)), problem.upper_bound(zero, zero), floor=1)
    if best.gap <= tol:
        return best, 0, state
    # A solution for a very different r is a worse start than none.
    if state is None or (trace and not 1 / 3 < np.trace(state.W) / trace < 3):
        state = State(X, 2 * float(np.linalg.norm(cost)))
    return best, improve(problem, state, best, tol, max_iter), state


def _centred(M: Array) -> Array:
    means = M.mean(axis=0)
    means -= means.mean() / 2
    return M - (means + means[:, None])
