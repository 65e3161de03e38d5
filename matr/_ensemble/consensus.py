"""The consensus trace: the paper's criterion, with an ensemble of partitions as the similarity.

A partition into r clusters has the normalised clustering matrix X. With E the matrix of ones,
X̃ = (X − E/n)/√(r − 1) has norm 1 whatever r is, so partitions with different numbers of clusters can be
compared. The similarity is the weighted mean of the ensemble, Ŝ = Σ w_j X̃_j, and a candidate scores ⟨Ŝ, X̃⟩.

X divides each cluster's block by its size, so all clusters count alike. That suits our own candidates, but a
user's clusterer may add many tiny clusters. `weighted_agreements` divides by the root of the size instead, so
that a cluster counts in proportion to its size.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from matr._utils.matrices import Array
from matr._utils.partitions import contingency


class ConsensusTrace:
    """Scores partitions by their weighted mean agreement with the members of an ensemble.

    `MATR` uses it for ``similarity="consensus"``, and so do `cluster_graph` and `cluster_points`.
    """

    def __init__(self, members: list[Array], weights: ArrayLike) -> None:
        weights = np.asarray(weights, dtype=np.float64)
        self.members, self.weights = members, weights / (weights.sum() or 1)
        self._agreements: dict[bytes, Array] = {}

    def scores(self, candidates: list[Array]) -> Array:
        return self._table(candidates) @ self.weights

    def reweighted_scores(self, candidates: list[Array], factors: Array) -> Array:
        """Return a column of scores for each column of `factors`, which multiply the members' weights."""
        return self._table(candidates) @ (self.weights[:, None] * factors)

    def _table(self, candidates: list[Array]) -> Array:
        """Return each candidate's agreement with each member. It is computed once for each candidate."""
        keys = [labels.tobytes() for labels in candidates]
        new = {
            key: labels for key, labels in zip(keys, candidates, strict=True) if key not in self._agreements
        }
        if new:
            self._agreements.update(zip(new, agreements(list(new.values()), self.members), strict=True))
        return np.array([self._agreements[key] for key in keys])


def agreements(candidates: list[Array], members: list[Array]) -> Array:
    """Return ⟨X̃_a, X̃_b⟩ for each candidate a and member b: 1 if they are equal, near 0 if unrelated."""
    distinct: dict[bytes, int] = {}
    numbers = [distinct.setdefault(labels.tobytes(), len(distinct)) for labels in candidates + members]
    matrices = dict(zip(numbers, map(_ClusteringMatrix, candidates + members), strict=True))
    rows, columns = numbers[: len(candidates)], numbers[len(candidates) :]
    table = np.zeros((len(distinct),) * 2)
    for a, b in {(min(a, b), max(a, b)) for a in set(rows) for b in set(columns)}:
        table[a, b] = table[b, a] = matrices[a].inner_product(matrices[b])
    return table[np.ix_(rows, columns)]


class _ClusteringMatrix:
    """The X̃ of a partition, without forming it. Noise is in no cluster, so its rows of X are zero."""

    def __init__(self, labels: Array) -> None:
        self.codes = labels + 1
        sizes = np.bincount(self.codes)
        self.inverse_sizes = np.r_[0, 1 / sizes[1:]]
        self.clustered_share = 1 - sizes[0] / len(labels)
        self.norm = math.sqrt(len(sizes) - 2 * self.clustered_share) if len(sizes) > 2 else 0

    def inner_product(self, other: "_ClusteringMatrix") -> float:
        if not (self.norm and other.norm):
            return 0.0
        a, b, shared = contingency(self.codes, other.codes)
        inner = (shared**2 * self.inverse_sizes[a]) @ other.inverse_sizes[b]
        return (inner - self.clustered_share - other.clustered_share + 1) / (self.norm * other.norm)


def weighted_agreements(labels: Array, members: list[Array]) -> Array:
    """Return the cosine between the size-weighted clustering matrix of `labels` and that of each member."""
    candidate = _WeightedClusteringMatrix(labels)
    return np.array([candidate.cosine(_WeightedClusteringMatrix(member)) for member in members])


class _WeightedClusteringMatrix:
    """Z (ZᵀZ)^-½ Zᵀ for the memberships Z, with its rows and columns centred. Noise has zero rows in Z."""

    def __init__(self, labels: Array) -> None:
        self.codes, self.n = labels + 1, len(labels)
        sizes = np.bincount(self.codes).astype(float)
        self.entries = np.r_[0, sizes[1:] ** -0.5]  # of each cluster's block, before centring
        self.row_sums = self.entries * sizes
        self.total = self.row_sums @ sizes
        clusters = np.arange(len(sizes))
        self.squared_norm = self._inner_product(self, clusters, clusters, sizes)

    def cosine(self, other: "_WeightedClusteringMatrix") -> float:
        if min(self.squared_norm, other.squared_norm) < 1e-9 * self.n:  # one cluster, or only noise
            return 0.0
        inner = self._inner_product(other, *contingency(self.codes, other.codes))
        return inner / math.sqrt(self.squared_norm * other.squared_norm)

    def _inner_product(self, other: "_WeightedClusteringMatrix", a: Array, b: Array, shared: Array) -> float:
        """`shared` items lie in the clusters `a` of this partition and `b` of the other."""
        uncentred = shared**2 @ (self.entries[a] * other.entries[b])
        of_row_sums = shared @ (self.row_sums[a] * other.row_sums[b])
        return float(uncentred - 2 * of_row_sums / self.n + self.total * other.total / self.n**2)
