"""How firmly each item belongs to its cluster."""

import numpy as np
from scipy import sparse

from matr._ensemble.candidate import Candidate
from matr._utils.matrices import Array, Matrix, degrees, one_hot

MAX_CELLS_PER_ITEM = 10  # for a larger contingency table, sorting is quicker than counting


def confidence(labels: Array, adjacency: Matrix, members: list[Candidate]) -> Array:
    """Return each item's confidence from 0 to 1: the support of its edges times that of the ensemble."""
    return edge_support(labels, adjacency) * ensemble_support(labels, members)


def edge_support(labels: Array, adjacency: Matrix) -> Array:
    """Return the weight of each item's edges to its own cluster, as a share of that and of the next best.

    A negative edge supports the item's cluster if it leads out of it, and counts against it otherwise.
    """
    indicators, is_signed = one_hot(labels), adjacency.data.min() < 0
    to_clusters = sparse.csr_array((adjacency.maximum(0) if is_signed else adjacency) @ indicators)
    own = to_clusters * indicators
    inside, outside = degrees(own), (to_clusters - own).max(axis=1).toarray().ravel()
    if is_signed:
        negative = (-adjacency).maximum(0) @ indicators
        negative_inside = degrees(negative * indicators)
        inside, outside = inside + degrees(negative) - negative_inside, outside + negative_inside
    # A prior of half a mean edge on each side keeps a single edge from giving full confidence.
    prior = np.abs(adjacency.data).mean() / 2
    return (inside + prior) / (inside + outside + prior * min(indicators.shape[1], 2))


def ensemble_support(labels: Array, members: list[Candidate]) -> Array:
    """Return how far the ensemble's members keep each item with the rest of its cluster, as a weighted mean.

    A member's support is the overlap coefficient of the item's cluster there and its cluster here. So a
    coarser or a finer partition that nests gives full support.
    """
    if not members:
        return np.ones(len(labels))
    support, sizes = np.zeros(len(labels)), np.bincount(labels)
    for member in members:
        cells = member.labels.astype(np.int64) * len(sizes) + labels
        if cells.max() > MAX_CELLS_PER_ITEM * len(cells):
            cells = np.unique(cells, return_inverse=True)[1]
        shared = np.bincount(cells)[cells]
        smaller = np.minimum(sizes[labels], np.bincount(member.labels)[member.labels])
        support += member.weight * shared / smaller
    return np.minimum(support / sum(member.weight for member in members), 1)
