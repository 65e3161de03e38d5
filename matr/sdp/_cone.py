"""Operations on the positive semidefinite cone."""

import numpy as np
from scipy import linalg

from matr._utils.matrices import Array


def eigenvalues(matrix: Array) -> Array:
    """All eigenvalues of a symmetric matrix, in ascending order."""
    return linalg.eigh(matrix.T, eigvals_only=True, driver="evd", check_finite=False)


def lowest_eigenvalue(matrix: Array) -> float:
    """The smallest eigenvalue of a symmetric matrix, which is overwritten.

    It is found by bisection, since the default LAPACK driver can fail on repeated eigenvalues.
    """
    return float(linalg.eigvalsh(matrix.T, subset_by_index=(0, 0), driver="evx", overwrite_a=True)[0])


class Projection:
    """The projection of M onto the cone, and its linearisation for matrices near M.

    With M = Q diag(w) Qᵀ, the projection of a nearby N is, to first order, Q (Ω ∘ QᵀNQ) Qᵀ, where
    Ω_ij = (w_i⁺ − w_j⁺) / (w_i − w_j). It is exact at N = M. Since Ω is 0 or 1 wherever w_i and w_j
    have the same sign, the products need only the positive or only the negative eigenvalues,
    whichever are fewer. Those are called `side`, and the rest `other`.
    """

    def __init__(self, M: Array) -> None:
        self.w, self.Q = linalg.eigh(M.T, driver="evd", check_finite=False)
        self.n_negative = int(np.searchsorted(self.w, 0, side="right"))
        negative, positive = slice(self.n_negative), slice(self.n_negative, None)
        self.few_positive = 2 * self.n_negative > len(M)
        side, other = (positive, negative) if self.few_positive else (negative, positive)
        self.Q_side, self.Q_other, self.w_side = self.Q[:, side], self.Q[:, other], self.w[side]
        # The block of Ω between side and other. `linearized` adds the ½ back, to all blocks at once.
        self.omega_minus_half = self.w_side[:, None] / (self.w_side[:, None] - self.w[other]) - 0.5

    def exact(self, M: Array) -> Array:
        """The projection of the matrix M that was given to the constructor."""
        factor = self.Q_side * np.sqrt(np.abs(self.w_side))
        part = factor @ factor.T
        return part if self.few_positive else np.add(M, part, out=part)

    def linearized(self, N: Array) -> Array:
        """The first-order approximation of the projection of N."""
        rows = self.Q_side.T @ N
        cross_terms = rows @ self.Q_other
        cross_terms *= self.omega_minus_half
        rows *= 0.5
        rows += cross_terms @ self.Q_other.T
        half = self.Q_side @ rows
        part = half + half.T
        return part if self.few_positive else np.subtract(N, part, out=part)

    def negative_part(self) -> Array:
        """The projection minus M. As a float64 Gram matrix, it is semidefinite however inexact Q is."""
        negative = slice(self.n_negative)
        factor = (self.Q[:, negative] * np.sqrt(-self.w[negative])).astype(np.float64)
        return factor @ factor.T


def doubly_nonnegative(X: Array, diagonal_costs: Array) -> Array:
    """A matrix near the symmetric X that is non-negative, semidefinite and has a positive diagonal.

    Negative entries are clipped and the diagonal is raised until the matrix is semidefinite again.
    It is raised most in rows that were clipped much and whose diagonal entry costs the objective little
    (`diagonal_costs`), so that an error in a few rows does not lower the objective in all of them.
    """
    clipped = np.maximum(X, 0)
    error = clipped - X
    diagonal_costs = diagonal_costs + 0.01 * diagonal_costs.mean() + 1e-30
    weights = np.sqrt(np.square(error, out=error) @ diagonal_costs / diagonal_costs) + 1e-30
    weights = weights / weights.mean() + 0.05
    scale = weights**-0.5
    scaled = np.multiply(clipped, scale, out=error)
    scaled *= scale[:, None]
    clipped.flat[:: len(X) + 1] += weights * (max(0.0, -lowest_eigenvalue(scaled)) + 1e-12)
    return clipped
