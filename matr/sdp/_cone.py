"""Operations on the positive semidefinite cone."""

import numpy as np
from scipy import linalg

from matr._matrices import Array


def eigenvalues(matrix: Array) -> Array:
    """All eigenvalues of a symmetric matrix, in ascending order."""
    return linalg.eigh(matrix.T, eigvals_only=True, driver="evd", check_finite=False)


def lowest_eigenvalue(matrix: Array) -> float:
    """Overwrites `matrix`. By bisection, as the default driver can fail on repeated eigenvalues."""
    return float(linalg.eigvalsh(matrix.T, subset_by_index=(0, 0), driver="evx", overwrite_a=True)[0])


class Projection:
    """The projection of M onto the cone, and its linearisation for matrices near M.

    With M = Q diag(w) Qᵀ, the projection of a nearby N is, to first order, Q (Ω ∘ QᵀNQ) Qᵀ, where
    Ω_ij = (w_i⁺ − w_j⁺) / (w_i − w_j). It is exact at N = M. Since Ω is 0 or 1 wherever w_i and w_j
    have one sign, the products need only the smaller side of the spectrum.
    """

    def __init__(self, M: Array) -> None:
        self.w, self.Q = linalg.eigh(M.T, driver="evd", check_finite=False)
        self.n_negative = int(np.searchsorted(self.w, 0, side="right"))
        negative, positive = slice(self.n_negative), slice(self.n_negative, None)
        self.few_positive = 2 * self.n_negative > len(M)
        side, other = (positive, negative) if self.few_positive else (negative, positive)
        self.Q_side, self.Q_other, self.w_side = self.Q[:, side], self.Q[:, other], self.w[side]
        # The rows of Ω on that side, less the ½ that symmetrising turns into the 1 of their own block.
        self.excess = self.w_side[:, None] / (self.w_side[:, None] - self.w[other]) - 0.5

    def exact(self, M: Array) -> Array:
        """The projection of the M that this was made from."""
        factor = self.Q_side * np.sqrt(np.abs(self.w_side))
        part = factor @ factor.T
        return part if self.few_positive else np.add(M, part, out=part)

    def linearised(self, N: Array) -> Array:
        rows = self.Q_side.T @ N
        across = rows @ self.Q_other
        across *= self.excess
        rows *= 0.5
        rows += across @ self.Q_other.T
        half = self.Q_side @ rows
        part = half + half.T
        return part if self.few_positive else np.subtract(N, part, out=part)

    def negative_part(self) -> Array:
        """Π(M) − M as a float64 Gram matrix, which is semidefinite however inexact Q is."""
        negative = slice(self.n_negative)
        factor = (self.Q[:, negative] * np.sqrt(-self.w[negative])).astype(np.float64)
        return factor @ factor.T


def doubly_nonnegative(X: Array, prices: Array) -> Array:
    """A matrix near the symmetric X that is non-negative, semidefinite and has a positive diagonal.

    Negative entries are clipped and the diagonal is raised until the matrix is semidefinite again.
    Any direction of raising is valid. This one favours rows that were clipped much and whose
    diagonal costs the objective little (`prices`), so that a local error has a local cost.
    """
    clipped = np.maximum(X, 0)
    error = clipped - X
    prices = prices + 0.01 * prices.mean() + 1e-30
    weights = np.sqrt(np.square(error, out=error) @ prices / prices) + 1e-30
    weights = weights / weights.mean() + 0.05
    scale = weights**-0.5
    scaled = np.multiply(clipped, scale, out=error)
    scaled *= scale[:, None]
    clipped.flat[:: len(X) + 1] += weights * (max(0.0, -lowest_eigenvalue(scaled)) + 1e-12)
    return clipped
