"""Operations on partitions, which are arrays of cluster numbers from 0 with none skipped; -1 is noise."""

import numpy as np
from scipy.special import xlogy

from matr._utils.matrices import Array


def as_partition(labels: Array) -> Array:
    """Number the clusters in order of appearance, so that equal partitions are equal arrays."""
    partition, clustered = np.full(len(labels), -1, np.int32), labels >= 0
    _, first, codes = np.unique(labels[clustered], return_index=True, return_inverse=True)
    partition[clustered] = np.argsort(np.argsort(first))[codes]
    return partition


def contingency(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Return the row, the column and the count of each non-empty cell of the contingency table."""
    width = int(second.max()) + 1
    n_cells = (int(first.max()) + 1) * width
    cells = first.astype(np.int32 if n_cells < 2**31 else np.int64) * width + second
    if n_cells <= len(cells):
        counts = np.bincount(cells)
        cells = np.flatnonzero(counts)
        counts = counts[cells]
    else:
        cells, counts = np.unique(cells, return_counts=True)
    return cells // width, cells % width, counts.astype(float)


def code_length(labels: Array) -> float:
    """Return the description length of the labels in nats: their number times their entropy."""
    sizes = np.bincount(labels)
    return float(-xlogy(sizes, sizes / len(labels)).sum())
