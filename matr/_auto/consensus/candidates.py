"""Candidates with a given number of clusters: fits of our clusterers, and finer partitions merged down.

The volume of a cluster is the sum of its nodes' degrees.
"""

import heapq
import operator
from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from matr._auto.score_table import in_plain_values
from matr._ensemble.candidate import N_STARTS, Candidate, with_enough_clusters
from matr._search.fitting import configure, expand_grid, fit_all
from matr._utils.matrices import Array, Matrix, between_clusters, degrees
from matr._utils.partitions import as_partition
from matr._utils.pipelines import Params

# A linkage within this share of the highest counts as the highest. Otherwise each merge with a hub would
# need all its other linkages to be computed again.
TOLERANCE = 0.01


def fit_candidates(grids: list[Params], X: Matrix, n_clusters: int, seed: int) -> Iterator[Candidate]:
    """Yield a candidate for each setting that can be fitted. Each grid names its estimator."""
    settings = expand_grid(grids)
    fits = fit_all([configure(None, params, n_clusters, seed) for params in settings], X)
    for params, fit in zip(settings, fits, strict=True):
        if fit.labels is not None:
            yield Candidate(as_partition(fit.labels), in_plain_values(params))


def merged_candidates(
    adjacency: Matrix, sweep: list[Candidate], n_clusters: int, run: Callable[[float], Candidate]
) -> list[Candidate]:
    """Return the resolution sweep's coarsest partitions with enough clusters, merged to `n_clusters`."""
    n, starts = adjacency.shape[0], with_enough_clusters(sweep, n_clusters, run)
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
    between = between_clusters(adjacency, labels)
    clusters = Agglomeration(between, degrees(between), operator.add)

    def linkage(a: int, b: int) -> float:
        return clusters.between[a][b] / (clusters.sizes[a] * clusters.sizes[b])

    # A merged cluster's linkage is never above that of its closer part, so old entries are upper bounds.
    queue = sorted((-linkage(a, b), a, b) for a, row in clusters.between.items() for b in row if a < b)
    while queue and len(clusters.between) > n_clusters:
        bound, a, b = heapq.heappop(queue)
        a, b = clusters.find(a), clusters.find(b)
        if a != b and linkage(a, b) < -bound * (1 - TOLERANCE):
            heapq.heappush(queue, (-linkage(a, b), a, b))
        else:
            clusters.merge(a, b)

    # If there are still too many, no edges are left between them, so the smallest are merged.
    smallest_first = sorted(clusters.between, key=clusters.sizes.__getitem__)
    for cluster in smallest_first[1 : len(smallest_first) - n_clusters + 1]:
        clusters.merge(smallest_first[0], cluster)
    return as_partition(clusters.labels()[labels])


class Agglomeration:
    """Clusters during merging, as a union-find structure with the similarity `between` each adjacent pair.

    `combine` gives the similarity of a merged cluster from those of its parts.
    """

    def __init__(self, between: Matrix, sizes: Array, combine: Callable[[float, float], float]) -> None:
        self.sizes: list[float] = sizes.tolist()
        self.combine, self.parents = combine, list(range(len(sizes)))
        self.between: dict[int, dict[int, float]] = {cluster: {} for cluster in self.parents}
        for (a, b), similarity in sparse.dok_array(between).items():
            if a != b:
                self.between[int(a)][int(b)] = float(similarity)

    def find(self, cluster: int) -> int:
        while (parent := self.parents[cluster]) != cluster:
            self.parents[cluster], cluster = self.parents[parent], parent
        return cluster

    def labels(self) -> Array:
        """Return the merged cluster of each original one."""
        return np.array(list(map(self.find, range(len(self.parents)))))

    def merge(self, a: int, b: int) -> None:
        kept, other = sorted((self.find(a), self.find(b)), key=lambda cluster: -len(self.between[cluster]))
        if kept == other:
            return
        for neighbor, similarity in self.between.pop(other).items():
            own, theirs = self.between[kept], self.between[neighbor]
            towards = theirs.pop(other)
            if neighbor != kept:
                own[neighbor] = self.combine(own.get(neighbor, 0), similarity)
                theirs[kept] = self.combine(theirs.get(kept, 0), towards)
        self.sizes[kept] += self.sizes[other]
        self.parents[other] = kept
