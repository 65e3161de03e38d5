"""Holding part of a network out, and carrying a clustering over to that part."""

from typing import Any

import numpy as np

from matr._matrices import Array, Matrix, dense, one_hot


class NodeSplit:
    """Algorithm 3: train on the graph among some nodes, test on the graph among the others."""

    def __init__(self, adjacency: Matrix, train_size: float, rng: np.random.RandomState) -> None:
        n = adjacency.shape[0]
        train, self.test_nodes = map(np.sort, np.split(rng.permutation(n), [self.n_train(n, train_size)]))
        self.train = adjacency[np.ix_(train, train)]
        self.between = adjacency[np.ix_(self.test_nodes, train)]
        self.test = adjacency[np.ix_(self.test_nodes, self.test_nodes)]
        self.rng = rng

    @staticmethod
    def n_train(n: int, train_size: float) -> int:
        return min(max(round(n * train_size), 1), n - 1)

    def test_membership(self, estimator: Any, labels: Array) -> Array:
        if hasattr(estimator, "memberships_"):
            return regress_memberships(self.between, estimator.memberships_, estimator.connectivity_)
        return assign_by_density(self.between, labels, self.rng)


def assign_by_density(between: Matrix, labels: Array, rng: np.random.RandomState) -> Array:
    """Algorithm 4: each test node joins the cluster that it is most densely linked to."""
    members = one_hot(labels)
    density = dense(between @ members) / members.sum(axis=0)
    # Ties are drawn: giving them to the first cluster would make the score depend on the numbering.
    tied = density >= density.max(axis=1, keepdims=True)
    _, first_member = np.unique(labels, return_index=True)
    draws = rng.random_sample(density.shape)[:, np.argsort(np.argsort(first_member))]
    return np.where(tied, draws, -1).argmax(axis=1)


def regress_memberships(between: Matrix, memberships: Array, connectivity: Array) -> Array:
    """Θ²² = A²¹ Θ¹¹ (Θ¹¹ᵀΘ¹¹)⁻¹ B⁻¹, unclipped."""
    inverse_gram = np.linalg.pinv(memberships.T @ memberships, hermitian=True)
    return between @ memberships @ (inverse_gram @ np.linalg.pinv(connectivity, hermitian=True))
