"""Merging the clusters of a graph down to a given number.

The volume of a cluster is the sum of its nodes' degrees.
"""

import heapq
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from matr._ensemble.candidate import N_STARTS, RESOLUTION_STEP, Candidate
from matr._matrices import Array, Matrix, degrees, one_hot
from matr._partitions import as_partition

# A component with under this share of the mean cluster's volume gets no cluster of its own.
SMALL_COMPONENT = 0.1


def merged_candidates(
    adjacency: Matrix, sweep: list[Candidate], n_clusters: int, run: Callable[[float], Candidate]
) -> list[Candidate]:
    """Return the resolution sweep's coarsest partitions with enough clusters, merged to `n_clusters`.

    `sweep` holds a partition for each resolution of modularity. If too few of them have enough clusters,
    `run` is called with higher resolutions.
    """
    n = adjacency.shape[0]
    starts = [candidate for candidate in sweep if candidate.n_clusters >= n_clusters]
    resolution = max(candidate.params["resolution"] for candidate in sweep)
    while len(starts) < N_STARTS and resolution < n:
        resolution *= RESOLUTION_STEP if starts else 2
        if (candidate := run(resolution)).n_clusters >= n_clusters:
            starts.append(candidate)
    starts = sorted(starts, key=lambda candidate: candidate.n_clusters)[:N_STARTS]
    merged = []
    for start in starts or [Candidate(np.arange(n), {"estimator": "AverageLinkage"})]:
        labels = average_linkage(adjacency, start.labels, n_clusters)
        merged.append(Candidate(labels, start.params | {"merged_from": start.n_clusters}))
    return merged


def average_linkage(adjacency: Matrix, labels: Array, n_clusters: int) -> Array:
    """Merge the pair of clusters with the highest linkage, until `n_clusters` remain.

    The linkage of two clusters is the edge weight between them, divided by the product of their volumes.
    """
    members = one_hot(labels)
    between = sparse.csr_array(members.T @ (adjacency @ members))
    clusters = _Agglomeration(between)

    component = connected_components(between, directed=False)[1]
    volumes = np.bincount(component, clusters.volumes)[component]
    largest = int(np.argmax(clusters.volumes))
    for cluster in np.argsort(volumes, kind="stable").tolist():
        if clusters.count > n_clusters and volumes[cluster] < SMALL_COMPONENT * clusters.total / n_clusters:
            clusters.merge(largest, cluster)

    # A merged cluster's linkage is never above that of its closer part, so old entries are upper bounds.
    queue = [(-clusters.linkage(a, b), a, b) for a, row in clusters.between.items() for b in row if a < b]
    heapq.heapify(queue)
    while queue and clusters.count > n_clusters:
        bound, a, b = heapq.heappop(queue)
        a, b = clusters.find(a), clusters.find(b)
        if a != b and (linkage := clusters.linkage(a, b)) < -bound:
            heapq.heappush(queue, (-linkage, a, b))
        else:
            clusters.merge(a, b)

    # If there are still too many, no edges are left between them, so the smallest are merged.
    smallest_first = sorted(clusters.between, key=clusters.volumes.__getitem__)
    for cluster in smallest_first[1 : clusters.count - n_clusters + 1]:
        clusters.merge(smallest_first[0], cluster)
    return as_partition(np.array([clusters.find(cluster) for cluster in range(len(component))])[labels])


class _Agglomeration:
    """Clusters during merging, as a union-find structure with the edge weight between each adjacent pair."""

    def __init__(self, between: Matrix) -> None:
        self.volumes: list[float] = degrees(between).tolist()
        self.total, self.parents = sum(self.volumes), list(range(between.shape[0]))
        self.between: dict[int, dict[int, float]] = {cluster: {} for cluster in self.parents}
        entries = between.tocoo()
        rows, columns, weights = entries.row.tolist(), entries.col.tolist(), entries.data.tolist()
        for a, b, weight in zip(rows, columns, weights, strict=True):
            if a != b:
                self.between[a][b] = weight

    @property
    def count(self) -> int:
        return len(self.between)

    def find(self, cluster: int) -> int:
        while (parent := self.parents[cluster]) != cluster:
            self.parents[cluster], cluster = self.parents[parent], parent
        return cluster

    def linkage(self, a: int, b: int) -> float:
        return self.between[a][b] / (self.volumes[a] * self.volumes[b])

    def merge(self, a: int, b: int) -> None:
        a, b = self.find(a), self.find(b)
        if a == b:
            return
        if len(self.between[a]) < len(self.between[b]):
            a, b = b, a
        for other, weight in self.between.pop(b).items():
            del self.between[other][b]
            if other != a:
                self.between[a][other] = self.between[other][a] = self.between[a].get(other, 0) + weight
        self.volumes[a] += self.volumes[b]
        self.parents[b] = a
