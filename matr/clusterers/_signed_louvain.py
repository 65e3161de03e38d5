"""Louvain for signed modularity (Traag and Bruggeman, 2009). Importing this module imports numba.

NetworKit's Louvain accepts no negative weights.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, degrees, one_hot
from matr._utils.numba import compiled
from matr._utils.partitions import as_partition

MAX_SWEEPS = 20
# Besides its neighbours' clusters, a node tries this many with the largest negative volumes, since a node
# that has only negative edges may belong in a cluster to which it has no edge.
N_ALWAYS_TRIED = 32
MIN_GAIN = 1e-9


@dataclass
class SignedModularity:
    """The signed modularity of a network, and the steps of the Louvain algorithm that increase it.

    Two nodes i and j in the same cluster add weights[i, j] − p[i] · p[j] + q[i] · q[j]. Here p and q are
    the positive and negative degrees, scaled so that their products are the null model's weights.
    """

    weights: Matrix
    positive_degrees: Array
    negative_degrees: Array

    @classmethod
    def of(cls, positive: Matrix, negative: Matrix, resolutions: tuple[float, float]) -> Self:
        """Both matrices hold absolute values, and each has its own configuration model and resolution."""
        positive_degrees, negative_degrees = (
            degrees(layer) * np.sqrt(resolution / (layer.sum() or 1))
            for layer, resolution in zip((positive, negative), resolutions, strict=True)
        )
        return cls(sparse.csr_array(positive - negative), positive_degrees, negative_degrees)

    def louvain(self, rng: np.random.Generator) -> Array:
        labels = np.arange(len(self.positive_degrees))
        while True:
            coarse = self.aggregated(labels)
            merged = coarse.moved(np.arange(len(coarse.positive_degrees)), rng)
            if merged.max() == labels.max():
                return self.moved(labels, rng)
            labels = merged[labels]

    def merged(self, labels: Array, n_clusters: int, rng: np.random.Generator) -> Array:
        """Merge the smaller clusters into the largest `n_clusters`, and then move single nodes."""
        ranks = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
        coarse = self.aggregated(labels).moved(ranks % n_clusters, rng, keep_n_clusters=True)
        return self.moved(coarse[labels], rng, keep_n_clusters=True)

    def aggregated(self, labels: Array) -> Self:
        """The coarser network that has one node for each cluster."""
        members = one_hot(labels)
        between = sparse.csr_array(members.T @ (self.weights @ members))
        return type(self)(between, self.positive_degrees @ members, self.negative_degrees @ members)

    def moved(self, labels: Array, rng: np.random.Generator, keep_n_clusters: bool = False) -> Array:
        """Move single nodes while the modularity increases. `keep_n_clusters` forbids emptying a cluster."""
        labels = labels.astype(np.int64)
        edges = self.weights.indptr.astype(np.int64), self.weights.indices.astype(np.int64), self.weights.data
        both_degrees = self.positive_degrees, self.negative_degrees
        for _ in range(MAX_SWEEPS):
            totals = np.bincount(labels), *(np.bincount(labels, degree) for degree in both_degrees)
            always_tried = np.argsort(-totals[2], kind="stable")[:N_ALWAYS_TRIED].copy()
            order = rng.permutation(len(labels))
            if not _sweep(*edges, *both_degrees, labels, *totals, always_tried, order, keep_n_clusters):
                break
        return as_partition(labels)


@compiled
def _sweep(
    indptr: Array,
    indices: Array,
    weights: Array,
    positive_degrees: Array,
    negative_degrees: Array,
    labels: Array,
    sizes: Array,
    positive_volumes: Array,
    negative_volumes: Array,
    always_tried: Array,
    order: Array,
    keep_n_clusters: bool,
) -> int:
    """Move each node to its best cluster, in place, and return the number of moves."""
    to_cluster, n_moves = np.zeros(len(sizes)), 0
    for node in order:
        own, start, end = labels[node], indptr[node], indptr[node + 1]
        if keep_n_clusters and sizes[own] == 1:
            continue
        for edge in range(start, end):
            if indices[edge] != node:
                to_cluster[labels[indices[edge]]] += weights[edge]
        positive, negative = positive_degrees[node], negative_degrees[node]
        positive_volumes[own] -= positive
        negative_volumes[own] -= negative
        best = own
        best_gain = to_cluster[own] - positive * positive_volumes[own] + negative * negative_volumes[own]
        for edge in range(start, end + len(always_tried)):
            other = labels[indices[edge]] if edge < end else always_tried[edge - end]
            gain = to_cluster[other] - positive * positive_volumes[other] + negative * negative_volumes[other]
            if gain > best_gain + MIN_GAIN:
                best, best_gain = other, gain
        for edge in range(start, end):
            to_cluster[labels[indices[edge]]] = 0
        positive_volumes[best] += positive
        negative_volumes[best] += negative
        sizes[own] -= 1
        sizes[best] += 1
        labels[node] = best
        n_moves += best != own
    return n_moves
