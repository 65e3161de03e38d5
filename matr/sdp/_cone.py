"""Operations on the positive semidefinite cone."""

import numpy as np
from scipy import linalg

from matr._matrices import Array


def eigenvalues(matrix: Array) -> Array:
    """All eigenvalues of a symmetric matrix, in ascending order."""
    return linalg.eigh(matrix, eigvals_only=True, driver="evd", check_finite=False)


class Projection:
    """The projection of M onto the cone, and its linearisation for matrices near M.

    With M = Q diag(w) Qᵀ, the projection of a nearby N is, to first order, Q (Ω ∘ QᵀNQ) Qᵀ, where
    Ω_ij = (w_i⁺ − w_j⁺) / (w_i − w_j). It is exact at N = M. Since Ω is 0 or 1 wherever w_i and w_j
    have one sign, the products need only the smaller side of the spectrum.
    """

    def __init__(self, M: Array) -> None:
        self.w, self.Q = linalg.eigh(M, driver="evd", check_finite=False)
        positive = self.w > 0
        self.few_positive = 2 * positive.sum() < len(M)
        side = positive if self.few_positive else ~positive
        self.Q_side = self.Q[:, side]
        w_side = self.w[side, None]
        self.omega = np.full((len(w_side), len(M)), 0.5, M.dtype)  # doubled by the symmetrising below
        self.omega[:, ~side] = w_side / (w_side - self.w[~side])

    def __call__(self, N: Array) -> Array:
        half = self.Q_side @ (((self.Q_side.T @ N @ self.Q) * self.omega) @ self.Q.T)
        part = half + half.T
        return part if self.few_positive else N - part

    def negative_part(self) -> Array:
        """Π(M) − M as a float64 Gram matrix, which is semidefinite however inexact Q is."""
        negative = self.w < 0
        factor = (self.Q[:, negative] * np.sqrt(-self.w[negative])).astype(np.float64)
        return factor @ factor.T


def doubly_nonnegative(X: Array, prices: Array) -> Array:
    """A matrix near X that is non-negative, semidefinite and has a positive diagonal.

    Negative entries are clipped and the diagonal is raised until the matrix is semidefinite again.
    Any direction of raising is valid. This one favours rows that were clipped much and whose
    diagonal costs the objective little (`prices`), so that a local error has a local cost.
    """
    X = X.astype(np.float64)
    X = (X + X.T) / 2
    clipped = np.maximum(X, 0)
    prices = prices + 0.01 * prices.mean() + 1e-30
    weights = np.sqrt(np.square(clipped - X) @ prices / prices) + 1e-30
    weights = weights / weights.mean() + 0.05
    lowest = eigenvalues(clipped / np.sqrt(np.outer(weights, weights)))[0]
    clipped[np.diag_indices_from(clipped)] += weights * (max(0.0, -lowest) + 1e-12)
    return clipped
