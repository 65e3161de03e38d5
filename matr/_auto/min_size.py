"""The option min_cluster_size: a smaller cluster is merged into the nearest other one."""

import heapq
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral

import numpy as np
import pandas as pd
from sklearn.metrics import pairwise_distances_argmin_min

from matr._auto.consensus.candidates import Agglomeration
from matr._auto.solution import Level, Request, Solution
from matr._ensemble.sample import MAX_ROWS
from matr._utils.matrices import Array, Matrix, between_clusters, one_hot
from matr._utils.samples import subsample
from matr._utils.text import counted

# At most this many numbers of clusters are tried, to find one that leaves the wanted number after merging.
MAX_ATTEMPTS = 8
# The distances between a table's clusters are measured on a sample, with at least so many rows of each.
MIN_COMPARED_ROWS = 10


@dataclass
class Linkage:
    """How near two clusters are to each other."""

    between: Callable[[Array], Matrix]  # from the labels, the similarity of each pair of clusters
    combine: Callable[[float, float], float]  # from the similarities of its parts, that of a merged cluster

    @classmethod
    def by_edges(cls, adjacency: Matrix) -> "Linkage":
        """The similarity is the total weight of the edges between two clusters."""
        return cls(partial(between_clusters, adjacency), operator.add)

    @classmethod
    def by_distance(cls, rows: Array) -> "Linkage":
        """The similarity falls with the mean distance from a cluster's rows to the nearest in the other."""

        def between(labels: Array) -> Array:
            per_cluster = max(MAX_ROWS // (int(labels.max()) + 1), MIN_COMPARED_ROWS)
            order = np.lexsort((rows.sum(axis=1), labels))  # so that the rows' order does not matter
            clusters = np.split(order, np.cumsum(np.bincount(labels))[:-1])
            parts = [subsample(cluster, per_cluster) for cluster in clusters]
            compared = np.concatenate(parts)
            to_each = [pairwise_distances_argmin_min(rows[compared], rows[part])[1] for part in parts]
            members = one_hot(labels[compared])
            distances = members.T @ np.column_stack(to_each) / members.sum(axis=0)[:, None]
            return 2 * distances.max() - distances

        return cls(between, max)


def check_min_size(min_size: int | None, n_clusters: int | None, n: int, noun: str) -> None:
    if min_size is None:
        return
    if not isinstance(min_size, Integral) or min_size < 1:
        raise ValueError(f"min_cluster_size must be a whole number of at least 1, not {min_size!r}")
    if min_size * (n_clusters or 1) > n:
        raise ValueError(
            f"there are too few {noun}s, {n:,}, for {counted(n_clusters or 1, 'cluster')} of at least "
            f"{min_size:,}; lower --min-size (min_cluster_size){' or -k' if n_clusters else ''}"
        )


def with_min_size(
    cluster: Callable[[Request], Solution], request: Request, min_size: int | None, linkage: Linkage
) -> tuple[Solution, Array]:
    """Return the solution of `cluster` with its small clusters merged, and its labels before merging.

    If merging leaves fewer clusters than were asked for, `cluster` is called again with a larger number.
    """
    requested = n_clusters = request.n_clusters
    for _ in range(MAX_ATTEMPTS):
        solution = cluster(request._replace(n_clusters=requested))
        solution.origin = "chosen" if n_clusters is None and not request.is_for_one else "given"
        if min_size is None:
            return solution, solution.labels
        labels = _merged(solution.labels, min_size, n_clusters, linkage)
        if n_clusters is None or requested is None or labels.max() + 1 == n_clusters:
            return _with_merged_labels(solution, labels, min_size, linkage), solution.labels
        requested += max(n_clusters - int(labels.max()) - 1, requested // 4)
        if requested > len(labels) / 2:
            break
    raise ValueError(
        f"no division into {n_clusters:,} clusters of at least {min_size:,} was found; lower -k "
        "(n_clusters) or --min-size (min_cluster_size)"
    )


def _with_merged_labels(solution: Solution, labels: Array, min_size: int, linkage: Linkage) -> Solution:
    """Return the solution with the merged `labels`, and its coarser and finer levels merged likewise."""
    n_clusters, levels = int(labels.max()) + 1, []
    taken = {1, n_clusters}
    for level in solution.levels:
        merged = _merged(level.labels, min_size, None, linkage)
        if merged.max() + 1 not in taken:
            levels.append(Level(merged, _zero_where_moved(level.confidence, level.labels, merged)))
            taken.add(merged.max() + 1)
    n_found = len(np.unique(solution.labels))
    if n_found == n_clusters:
        return replace(solution, levels=levels)
    memberships = solution.memberships
    if memberships is not None:
        new_labels = np.zeros(memberships.shape[1], int)
        new_labels[solution.labels] = labels
        memberships = memberships @ one_hot(new_labels)
    note = f"merged {n_found:,} clusters into {n_clusters:,}, so that none is smaller than {min_size:,}"
    return replace(
        solution,
        labels=labels,
        params=solution.params | {"n_clusters": n_clusters},
        confidence=_zero_where_moved(solution.confidence, solution.labels, labels),
        levels=levels,
        memberships=memberships,
        agreement=None,
        runner_up=None,
        notes=[*solution.notes, note],
        origin="merged",
    )


def _zero_where_moved(confidence: Array, before: Array, after: Array) -> Array:
    """Set the confidence to 0 for the items whose cluster was merged into a larger one."""
    sizes = pd.Series(before).groupby(before).transform("size")
    return np.where(sizes == sizes.groupby(after).transform("max"), confidence, 0)


def _merged(labels: Array, min_size: int, max_clusters: int | None, linkage: Linkage) -> Array:
    """Merge the smallest cluster into its nearest, until none is too small and there are not too many."""
    _, labels, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    if sizes.min() >= min_size and len(sizes) <= (max_clusters or len(sizes)):
        return labels
    clusters = Agglomeration(linkage.between(labels), sizes, linkage.combine)
    queue = sorted(zip(clusters.sizes, clusters.between, strict=True))
    while len(clusters.between) > 1:
        size, cluster = heapq.heappop(queue)
        if cluster not in clusters.between or size != clusters.sizes[cluster]:
            continue
        if size >= min_size and len(clusters.between) <= (max_clusters or len(sizes)):
            break
        # A cluster without a neighbour joins the largest.
        near = clusters.between[cluster] or {b: clusters.sizes[b] for b in clusters.between if b != cluster}
        clusters.merge(cluster, max(near, key=near.__getitem__))
        heapq.heappush(queue, (clusters.sizes[merged := clusters.find(cluster)], merged))
    return np.unique(clusters.labels(), return_inverse=True)[1][labels]
