"""When ADMM pays for its dear steps. An eigendecomposition or a certificate costs about five iterations."""

import math

FIRST_REUSE, MAX_REUSE = 4, 10  # iterations that one eigendecomposition serves
FIRST_CERTIFICATE, MAX_UNCERTIFIED = 20, 30  # they also steer the penalty, so they cannot wait for ever
MIN_UNCERTIFIED = 3


class Schedule:
    """The gap follows the residual, which is free. So a certificate waits until it is likely to succeed."""

    def __init__(self, tol: float, limit: int, gap_per_residual: float) -> None:
        self.tol, self.limit, self.gap_per_residual = tol, limit, gap_per_residual
        self.reuse, self.next_exact, self.next_penalty = FIRST_REUSE, 1, 0
        self.earliest_certificate, self.latest_certificate = MIN_UNCERTIFIED, FIRST_CERTIFICATE
        self.residual = self.exact_residual = math.inf

    @property
    def expected_gap(self) -> float:
        return self.gap_per_residual * self.residual

    def wants_exact(self, n_iter: int) -> bool:
        # A linearised residual flatters, hence the margin.
        promising = n_iter > self.earliest_certificate and self.expected_gap <= 0.7 * self.tol
        return promising or n_iter in (self.next_exact, self.limit)

    def diverges(self, n_iter: int, exact: bool, residual: float) -> bool:
        """Notes the residual. Plain ADMM never lets it grow: if it did, the shortcuts are to blame."""
        self.residual = residual
        if not exact:
            return False
        grew = residual > 1.2 * self.exact_residual
        if grew:
            self.reuse = max(self.reuse // 2, 1)
        elif n_iter > 1:
            self.reuse = min(2 * self.reuse, MAX_REUSE)
        self.exact_residual, self.next_exact = residual, n_iter + self.reuse
        return grew

    def wants_certificate(self, n_iter: int) -> bool:
        promising = n_iter >= self.earliest_certificate and self.expected_gap <= 1.2 * self.tol
        return promising or n_iter >= min(self.latest_certificate, self.limit)

    def certified(self, n_iter: int, gap: float) -> None:
        self.gap_per_residual = gap / self.residual if self.residual else math.inf
        self.earliest_certificate = n_iter + MIN_UNCERTIFIED
        self.latest_certificate = n_iter + MAX_UNCERTIFIED

    def allows_new_penalty(self, n_iter: int) -> bool:
        """If so, the change is taken as made. Changes grow rarer, so that the iteration can settle."""
        if n_iter < self.next_penalty:
            return False
        self.next_penalty, self.exact_residual = int(1.3 * n_iter), math.inf
        return True
