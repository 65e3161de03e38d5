"""The semidefinite program SDP-1, as the ADMM solver needs it: max ⟨C, X⟩ over X ⪰ 0, X ≥ 0, diag X = 1.

C is the argument `cost`: the adjacency matrix minus the penalty on each pair. A partition gives the feasible
X that has ones for the pairs in one cluster. A certificate is a feasible X with a bound on the optimum.
"""

from dataclasses import replace

import numpy as np

from matr._utils.matrices import Array, one_hot
from matr.sdp._admm import Certificate, State, improve
from matr.sdp._cone import doubly_nonnegative, lowest_eigenvalue


class UnitDiagonal:
    """SDP-1 as a `Problem` for ADMM. `cost` has a zero diagonal."""

    def __init__(self, cost: Array, offset: float) -> None:
        self.cost, self.offset = cost, offset

    def set_diagonal(self, Z: Array, W: Array) -> None:
        np.fill_diagonal(Z, 1)

    def project_affine(self, M: Array) -> None:
        """Do nothing, since the only linear constraint of SDP-1 is on the diagonal."""

    def feasible(self, X: Array, slack: Array) -> Array:
        X = doubly_nonnegative(X, np.diag(slack))
        scale = np.diag(X) ** -0.5
        X *= np.outer(scale, scale)
        np.fill_diagonal(X, 1)
        return X

    def rounded(self, X: Array) -> Array:
        return _clustering_matrix(_labels(X))

    def upper_bound(self, slack: Array, multiplier: Array) -> float:
        # ⟨C, X⟩ ≤ ⟨C + S, X⟩ for S ⪰ 0, and every entry of X lies in [0, 1].
        return float(np.maximum(self.cost + slack, 0).sum()) + self.offset


def solve(
    cost: Array, state: State | None, tol: float, max_iter: int
) -> tuple[Certificate, int, State | None]:
    """Return the certificate, the number of iterations and the next warm start. `cost` is overwritten."""
    n = len(cost)
    offset = float(np.trace(cost))
    np.fill_diagonal(cost, 0)
    # A node whose row has no positive entry is a singleton in an optimal solution, so ADMM can omit it.
    active = (cost > 0).any(axis=1)
    if cost.min() >= 0 or not active.any():
        X = np.ones((n, n)) if cost.min() >= 0 else np.eye(n)
        optimum = float(np.vdot(cost, X)) + offset
        return Certificate(X, optimum, optimum, n), 0, None

    block = np.s_[:, :] if active.all() else np.ix_(active, active)
    problem = UnitDiagonal(cost[block], offset)
    if state is not None:
        state = replace(state, Z=state.Z[block], multiplier=state.multiplier[block])
    best, state = _start(problem, state, tol, gap_floor=n)
    n_iter = improve(problem, state, best, tol, max_iter)

    if not active.all():
        X, Z, multiplier = np.eye(n), np.eye(n, dtype=state.Z.dtype), np.zeros((n, n), state.Z.dtype)
        X[block], Z[block], multiplier[block] = best.X, state.Z, state.multiplier
        best.X, state.Z, state.multiplier = X, Z, multiplier
    return best, n_iter, state


def _start(
    problem: UnitDiagonal, state: State | None, tol: float, gap_floor: int
) -> tuple[Certificate, State]:
    """The first certificate, from a partition, and the first ADMM state.

    ADMM starts from that partition if it is proved optimal or if there is no warm start. `gap_floor` is the
    least denominator of the relative duality gap.
    """
    labels = greedy_partition(problem.cost) if state is None else _labels(state.Z)
    X = _clustering_matrix(labels)
    # y and gamma are the dual variables of diag X = 1 and of X ≥ 0.
    bound, y, gamma = partition_certificate(problem.cost, labels)
    best = Certificate(X, float(np.vdot(problem.cost, X)) + problem.offset, bound + problem.offset, gap_floor)
    if state is None or best.gap <= tol:
        slack = np.diag(y) - problem.cost - gamma
        penalty = float(np.linalg.norm(slack) / np.linalg.norm(X))
        state = State(X.astype(np.float32), (np.diag(y) - gamma).astype(np.float32), penalty)
    return best, state


def _labels(X: Array) -> Array:
    """Label each node i with the first node j for which X[i, j] > 1/2."""
    together = X > 0.5
    np.fill_diagonal(together, True)
    return together.argmax(axis=1)


def _clustering_matrix(labels: Array) -> Array:
    return (labels[:, None] == labels).astype(np.float64)


def greedy_partition(cost: Array, max_sweeps: int = 10) -> Array:
    """Move one node at a time to the cluster that raises ⟨cost, X⟩ most. `cost` has a zero diagonal."""
    n = len(cost)
    labels = np.arange(n)
    for _ in range(max_sweeps):
        before = labels.copy()
        for node in range(n):
            gains = np.bincount(labels, cost[node], minlength=n)
            if gains.max() > gains[labels[node]]:
                labels[node] = gains.argmax()
        if np.array_equal(labels, before):
            break
    return labels


def partition_certificate(cost: Array, labels: Array) -> tuple[float, Array, Array]:
    """An upper bound on SDP-1 from a partition, and the dual variables y and Γ that prove it.

    y is the multiplier of diag X = 1, and Γ that of X ≥ 0. Complementary slackness fixes y, and the row and
    column sums of each off-diagonal block of Γ. Choosing those blocks of rank one keeps them non-negative.
    The bound equals the partition's objective if the clusters are well separated.
    """
    _, labels = np.unique(labels, return_inverse=True)
    members = one_hot(labels)
    affinity = cost @ members
    own = (np.arange(len(labels)), labels)
    y = affinity[own]
    repulsion = np.maximum(-affinity, 0)
    repulsion[own] = 0
    totals = members.T @ repulsion
    factors = (repulsion / np.sqrt(np.maximum(totals, 1e-300))[labels])[:, labels]
    gamma = factors * factors.T
    del factors
    slack = -cost - gamma
    np.fill_diagonal(slack, y)
    return float(y.sum() + len(y) * max(0.0, -lowest_eigenvalue(slack))), y, gamma
