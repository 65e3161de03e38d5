"""The semidefinite programs SDP-2 and SDP-2-λ, as the ADMM solver needs them.

Both maximise ⟨C, X⟩ over X ⪰ 0, X ≥ 0, X1 = 1, where C is the argument `cost`. In SDP-2, C is the adjacency
matrix A, and trace X must equal the number of clusters r. SDP-2-λ has C = A − λI instead of that constraint.
E is the matrix of ones. A certificate is a feasible X with a bound on the optimum.
"""

from dataclasses import replace

import numpy as np

from matr._utils.matrices import Array
from matr.sdp._admm import Certificate, State, improve
from matr.sdp._cone import doubly_nonnegative, eigenvalues


class DoublyStochastic:
    """SDP-2 as a `Problem` for ADMM, or SDP-2-λ if `trace` is None."""

    offset = 0.0

    def __init__(self, cost: Array, trace: int | None) -> None:
        self.cost, self.trace = cost, trace

    def set_diagonal(self, Z: Array, W: Array) -> None:
        shift = 0 if self.trace is None else (self.trace - W.trace()) / len(W)
        np.fill_diagonal(Z, W.diagonal() + shift)

    def project_affine(self, M: Array) -> None:
        _set_row_means(M, 1 / len(M))

    def feasible(self, X: Array, slack: Array) -> Array:
        X = doubly_nonnegative(X, np.ones(len(X)))
        # Symmetric Sinkhorn scaling preserves X ⪰ 0 and X ≥ 0. As X ⪰ 0, each pass halves the error.
        scale = X.sum(axis=1) ** -0.5
        for _ in range(50):
            scale = np.sqrt(scale / (X @ scale))
        return self.with_trace(X * np.outer(scale, scale))

    def with_trace(self, X: Array) -> Array:
        """Mix a doubly stochastic X with I or with the constant matrix E/n, to give it the right trace."""
        n, trace = len(X), np.trace(X)
        if self.trace is None or abs(trace - self.trace) < 1e-12:
            return X
        if trace > self.trace:
            share = (trace - self.trace) / (trace - 1)
            return (1 - share) * X + share / n
        share = (self.trace - trace) / (n - trace)
        return (1 - share) * X + share * np.eye(n)

    def rounded(self, X: Array) -> Array | None:
        labels = (X.max(axis=1, keepdims=True) / 2 <= X).argmax(axis=1)
        if self.trace not in (None, len(np.unique(labels))):
            return None
        same = labels[:, None] == labels
        return same / same.sum(axis=1)

    def upper_bound(self, slack: Array, multiplier: Array) -> float:
        # For Γ ≥ 0, ⟨C, X⟩ ≤ ⟨C + Γ, X⟩, and X − E/n has its eigenvalues in [0, 1] and trace r − 1.
        gamma = np.maximum(-multiplier, 0, dtype=np.float64)
        np.fill_diagonal(gamma, 0)
        G = self.cost + (gamma + gamma.T) / 2
        n, total = len(G), G.sum()
        # The constant vector is pushed to the bottom of the spectrum, and left out.
        _set_row_means(G, -2 * float(np.linalg.norm(G)) / n)
        spectrum = eigenvalues(G)[:0:-1]
        top = spectrum[spectrum > 0] if self.trace is None else spectrum[: self.trace - 1]
        return float(total / n + top.sum())


def solve(
    cost: Array, trace: int | None, state: State | None, tol: float, max_iter: int
) -> tuple[Certificate, int, State | None]:
    """Return the certificate, the number of iterations and the next warm start."""
    n = len(cost)
    problem = DoublyStochastic(cost, trace)
    # This starting point is already optimal for r = 1, for r = n and for a large λ.
    X = problem.with_trace(np.full((n, n), 1 / n))
    zero = np.zeros((n, n))
    might_be_optimal = state is None or trace in (None, 1, n)
    bound = problem.upper_bound(zero, zero) if might_be_optimal else float(np.abs(cost).sum())
    best = Certificate(X, float(np.vdot(cost, X)), bound, gap_floor=1)
    if best.gap <= tol:
        return best, 0, state
    # A solution for a very different r is a worse start than none.
    if state is None or (trace and not 1 / 3 < np.trace(state.Z) / trace < 3):
        state = State(X, zero, 2 * float(np.linalg.norm(cost)))
    else:
        state = replace(state)  # a copy, since ADMM updates it in place
    return best, improve(problem, state, best, tol, max_iter), state


def _set_row_means(M: Array, mean: float) -> None:
    """Project M, in place, on the symmetric matrices whose rows all have this mean."""
    means = M @ np.full(len(M), 1 / len(M), M.dtype)
    means -= (means.sum() / len(M) + mean) / 2
    M -= means + means[:, None]
