"""Partitions as solutions of a semidefinite program: finding a good one, and proving it optimal.

The program is SDP-1: max ⟨cost, X⟩ over X ⪰ 0, X ≥ 0, diag X = 1. A partition's X has ones for the pairs of
nodes in one cluster, and zeros elsewhere.
"""

import numpy as np

from matr._utils.matrices import Array, one_hot
from matr.sdp._cone import lowest_eigenvalue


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
