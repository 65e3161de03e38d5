"""MATR-CV's splits: holding out part of a network, and extending a clustering to that part.

The algorithms are numbered as in the paper of Fan et al.
"""

from functools import cached_property
from typing import Protocol, cast

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, degrees, dense, narrow_indices, one_hot, weight_unit
from matr._utils.pipelines import Clusterer
from matr.criterion import trace_score
from matr.similarity import Similarity, build_similarity


class MixedMemberships(Protocol):
    memberships_: Array
    connectivity_: Array


class NetworkSplit:
    """A training graph and a test graph, and the similarity that the test graph gives."""

    train: Matrix
    train_items: Array  # the nodes of `train`
    test: Matrix
    similarity: Matrix

    def test_membership(self, estimator: Clusterer, labels: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def noise(self) -> float:
        return score_noise(self)

    def assess(self, estimator: Clusterer, labels: Array) -> dict[str, object]:
        """Return the held-out trace of a clusterer that was fitted on `train`."""
        score = trace_score(self.similarity, self.test_membership(estimator, labels))
        return {"score": score, "noise": self.noise}


class NodeSplit(NetworkSplit):
    """Algorithm 3: train on the graph among some nodes, test on the graph among the others.

    If `adjacency` was made from `raw`, by preprocessing or by dropping directions, training is on `raw`.
    """

    def __init__(
        self, adjacency: Matrix, train_size: float, similarity: Similarity, seed: int, raw: Matrix = None
    ) -> None:
        n, self.rng = adjacency.shape[0], np.random.RandomState(seed)
        train, test = map(np.sort, np.split(self.rng.permutation(n), [self.n_train(n, train_size)]))
        self.train_items, self.among_train = train, adjacency[np.ix_(train, train)]
        self.train = self.among_train if raw is None else raw[np.ix_(train, train)]
        self.between = adjacency[np.ix_(test, train)]
        self.test = adjacency[np.ix_(test, test)]
        if hasattr(similarity, "shape"):
            similarity = build_similarity(similarity, adjacency)[np.ix_(test, test)]
        self.similarity = build_similarity(similarity, self.test)
        self.degree_corrected = hasattr(self.similarity, "weights")
        if self.degree_corrected:
            self.similarity.weights = degrees(adjacency)[test]

    @staticmethod
    def n_train(n: int, train_size: float) -> int:
        return min(max(round(n * train_size), 1), n - 1)

    def test_membership(self, estimator: Clusterer, labels: Array) -> Array:
        if hasattr(estimator, "memberships_"):
            soft = cast(MixedMemberships, estimator)
            return regress_memberships(self.between, soft.memberships_, soft.connectivity_)
        if self.degree_corrected:
            return assign_by_likelihood(self.between, self.among_train, labels, self.rng)
        return assign_by_density(self.between, labels, self.rng)


class EdgeSplit(NetworkSplit):
    """Train on most edges, test on the others. Every node is clustered, so none needs assigning.

    Folds with the same seed hold out different edges, until every edge has been held out once.
    """

    def __init__(
        self, adjacency: Matrix, train_size: float, similarity: Similarity, seed: int, fold: int
    ) -> None:
        if hasattr(similarity, "shape"):
            raise ValueError("split='edges' needs a similarity by name or as a function, not a matrix")
        edges, share = sparse.triu(adjacency, 1, format="coo"), 1 - train_size
        # The edges are shuffled onto a circle of length 1, and each fold holds out the next arc of it.
        position = (np.random.default_rng(seed).permutation(edges.nnz) + 0.5) / max(edges.nnz, 1)
        held = (position + fold * share) % 1 < share

        def graph(keep: Array, weights: Array) -> Matrix:
            upper = sparse.csr_array((weights[keep], (edges.row[keep], edges.col[keep])), adjacency.shape)
            return narrow_indices(upper + upper.T)

        self.train, self.test = graph(~held, edges.data), graph(held, edges.data)
        self.train_items = np.arange(adjacency.shape[0])
        if not sparse.issparse(adjacency):
            self.train = self.train.toarray()
        # A training edge cannot also be a test edge. Left at zero, those pairs would count against any
        # clustering that fits them, so they are given the expected test weight of two nodes of their degrees.
        d, n = degrees(self.train), adjacency.shape[0]
        non_training_pairs = max(1 - 2 * (~held).sum() / (n * (n - 1)), share)  # as a share of all pairs
        expected = d[edges.row] * d[edges.col] / (d.sum() or 1) * share / train_size / non_training_pairs
        self.similarity = build_similarity(similarity, self.test + graph(~held, expected))
        if hasattr(self.similarity, "weights"):
            self.similarity.weights = degrees(adjacency)

    def test_membership(self, estimator: Clusterer, labels: Array) -> Array:
        return getattr(estimator, "memberships_", labels)


def score_noise(split: NetworkSplit) -> float:
    """Return the standard deviation of what one more cluster adds to the held-out score by chance.

    With the test similarity Ŝ and the nodes' weights w, that cluster adds xᵀŜx for some vector x with
    Σ w_i x_i² = 1. If the test edges are independent, with variances c · w_i w_j, this has the variance 2c
    whatever x is. The constant c is estimated from their sum of squares.
    """
    weights = getattr(split.similarity, "weights", np.ones(split.test.shape[0]))
    n = len(weights)
    sum_of_squares = (split.test * split.test).sum() - split.test.sum() ** 2 / n**2
    return float(np.sqrt(2 * max(sum_of_squares, 0)) / (weights.sum() or 1))


def assign_by_density(between: Matrix, labels: Array, rng: np.random.RandomState) -> Array:
    """Algorithm 4: each test node joins the cluster to which it has the most edges per node."""
    members = one_hot(labels)
    return _best_cluster(dense(between @ members) / members.sum(axis=0), labels, rng)


def assign_by_likelihood(between: Matrix, train: Matrix, labels: Array, rng: np.random.RandomState) -> Array:
    """Each test node joins its most probable cluster under the degree-corrected block model.

    `assign_by_density` would put a node of a large cluster in any small one to which it has a single edge.
    """
    members, unit = one_hot(labels), weight_unit(train)
    edges = np.maximum(dense(members.T @ (train @ members)) / unit, 0) + 1 / 2  # so that no rate is zero
    log_shares = np.log(edges / edges.sum(axis=1, keepdims=True))
    log_posterior = dense(between @ members) / unit @ log_shares.T + np.log(members.sum(axis=0))
    return _best_cluster(log_posterior, labels, rng)


def _best_cluster(scores: Array, labels: Array, rng: np.random.RandomState) -> Array:
    # Ties are broken at random: giving them to the first cluster would make the numbering matter.
    highest = scores.max(axis=1, keepdims=True)
    tied = scores >= highest - 1e-12 * np.abs(highest)  # sums of weights in other units round differently
    _, first_member = np.unique(labels, return_index=True)
    draws = rng.random_sample(scores.shape)[:, np.argsort(np.argsort(first_member))]
    return np.where(tied, draws, -1).argmax(axis=1)


def regress_memberships(between: Matrix, memberships: Array, connectivity: Array) -> Array:
    """Estimate the test nodes' memberships by least squares, as A Θ (ΘᵀΘ)⁻¹ B⁻¹, without clipping them.

    A holds the edges `between` test and training nodes, Θ the training nodes' `memberships`, and B the edge
    probabilities between the clusters, their `connectivity`.
    """
    inverse_gram = np.linalg.pinv(memberships.T @ memberships)
    return between @ memberships @ (inverse_gram @ np.linalg.pinv(connectivity))
