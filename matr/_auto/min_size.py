"""A smallest size for the clusters: smaller ones join their nearest cluster."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import pairwise_distances_argmin_min

from matr._auto.result import Clustering
from matr._matrices import Array, Matrix, one_hot
from matr._text import counted

N_TRIES = 8  # numbers of clusters, of which one must leave the wanted number after merging
COMPARED_ROWS = 10_000  # of a table, shared among its clusters
LEAST_COMPARED = 10  # of each


@dataclass
class Nearness:
    """How near each cluster is to the others, and how that adds up when clusters are merged."""

    between: Callable[[Array], Matrix]
    combine: np.ufunc

    @classmethod
    def by_edges(cls, adjacency: Matrix) -> "Nearness":
        """The weight of the edges between two clusters."""
        return cls(lambda labels: one_hot(labels).T @ (adjacency @ one_hot(labels)), np.add)

    @classmethod
    def by_distance(cls, rows: Array) -> "Nearness":
        """Less the mean distance from one cluster's rows to their nearest in the other."""

        def between(labels: Array) -> Array:
            most = max(COMPARED_ROWS // (int(labels.max()) + 1), LEAST_COMPARED)
            order = np.lexsort((rows.sum(axis=1), labels))  # whatever the order given
            parts = [
                part[:: -(-len(part) // most)]
                for part in np.split(order, np.cumsum(np.bincount(labels))[:-1])
            ]
            compared = np.concatenate(parts)
            to_each = [pairwise_distances_argmin_min(rows[compared], rows[part])[1] for part in parts]
            members = one_hot(labels[compared])
            distances = members.T @ np.column_stack(to_each) / members.sum(axis=0)[:, None]
            return 2 * distances.max() - distances

        return cls(between, np.maximum)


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
    cluster: Callable[[int | None], Clustering],
    n_clusters: int | None,
    min_size: int | None,
    nearness: Nearness,
) -> tuple[Clustering, Array]:
    """The clustering, and its labels before merging. If merging leaves too few clusters, more are made."""
    asked = n_clusters
    for _ in range(N_TRIES):
        result = cluster(asked)
        before = result.labels_
        if min_size is None:
            return result, before
        labels = _merged(before, min_size, n_clusters, nearness)
        if n_clusters is None or asked is None or labels.max() + 1 == n_clusters:
            _take(result, labels, min_size, nearness)
            return result, before
        asked += max(n_clusters - int(labels.max()) - 1, asked // 4)
        if asked > len(labels) / 2:
            break
    raise ValueError(
        f"no division into {n_clusters:,} clusters of at least {min_size:,} was found; lower -k "
        "(n_clusters) or --min-size (min_cluster_size)"
    )


def _take(result: Clustering, labels: Array, min_size: int, nearness: Nearness) -> None:
    """Make `labels` the answer, and hold the other levels to the same size."""

    def unless_moved(confidence: Array, before: Array, after: Array) -> Array:
        """An item that was moved for its cluster's size has no firm place."""
        sizes = pd.Series(before).groupby(before).transform("size")
        return np.where(sizes == sizes.groupby(after).transform("max"), confidence, 0)

    size, levels, confidences = int(labels.max()) + 1, {}, {}
    for name, level in result.levels_.items():
        merged = _merged(level.to_numpy(), min_size, None, nearness)
        if merged.max() + 1 not in (1, size) and (key := f"k{merged.max() + 1}") not in levels:
            levels[key] = merged
            confidences[key] = unless_moved(result._level_confidence[name], level.to_numpy(), merged)
    result.levels_, result._level_confidence = pd.DataFrame(levels), confidences
    if (n_found := len(np.unique(result.labels_))) == size:
        return
    result.notes_.append(
        f"merged {n_found:,} clusters into {size:,}, so that none is smaller than {min_size:,}"
    )
    if result.memberships_ is not None:
        owners = np.zeros(result.memberships_.shape[1], int)
        owners[result.labels_] = labels
        result.memberships_ = result.memberships_ @ one_hot(owners)
    result.confidence_ = unless_moved(result.confidence_, result.labels_, labels)
    result.labels_, result.agreement_, result.runner_up_ = labels, None, None
    result.best_params_["n_clusters"], result._origin = size, "merged"


def _merged(labels: Array, min_size: int, most: int | None, nearness: Nearness) -> Array:
    """The smallest cluster joins its nearest, until none is too small and at most `most` remain."""
    _, labels, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    if sizes.min() >= min_size and len(sizes) <= (most or len(sizes)):
        return labels
    between, owner = sparse.csr_array(nearness.between(labels)), np.arange(len(sizes))
    parts = {cluster: [cluster] for cluster in range(len(sizes))}
    queue = sorted(zip(sizes.tolist(), parts, strict=True))
    while len(parts) > 1:
        size, cluster = heapq.heappop(queue)
        if cluster not in parts or size != sizes[cluster]:
            continue
        if size >= min_size and len(parts) <= (most or len(parts)):
            break
        near = between[parts[cluster]]
        is_other = owner[near.indices] != cluster
        others, place = np.unique(owner[near.indices[is_other]], return_inverse=True)
        strengths = np.zeros(len(others))
        nearness.combine.at(strengths, place, near.data[is_other])
        own = parts.pop(cluster)
        host = int(others[strengths.argmax()] if len(others) else max(parts, key=sizes.__getitem__))
        owner[own], sizes[host] = host, sizes[host] + size
        parts[host] += own
        heapq.heappush(queue, (int(sizes[host]), host))
    return np.unique(owner, return_inverse=True)[1][labels]
