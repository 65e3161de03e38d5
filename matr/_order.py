"""An order of a network's nodes that does not depend on the order in which they were given."""

import numpy as np
from scipy import sparse

from matr._matrices import Array, Matrix, narrow_indices

MAX_ROUNDS = 30  # a path would go on for half its length


def canonical_order(adjacency: Matrix, ids: Array | None = None) -> Array:
    """Nodes by a hash of their surroundings (colour refinement); those that look alike, by their ids."""
    # Whole numbers wrap around, so sums are exact in any order. Single precision hides rounding errors.
    weights = _scramble(adjacency.data.astype(np.float32).view(np.uint32).astype(np.uint64)) | np.uint64(1)
    links = sparse.csr_array((weights, adjacency.indices, adjacency.indptr), adjacency.shape)
    colors, n_colors = np.ones(adjacency.shape[0], np.uint64), 0
    for _ in range(MAX_ROUNDS):
        colors = _scramble(links @ colors + colors)
        _, ranks, counts = np.unique(colors, return_inverse=True, return_counts=True)
        if len(counts) in (n_colors, len(colors)):
            break
        n_colors = len(counts)
    tie_breaks = np.arange(len(colors))
    if ids is not None:
        tied = np.flatnonzero(counts[ranks] > 1)
        names = list(map(str, ids[tied].tolist()))
        tie_breaks[tied[sorted(range(len(tied)), key=names.__getitem__)]] = np.arange(len(tied))
    return np.lexsort((tie_breaks, ranks))


def reordered(adjacency: Matrix, order: Array) -> Matrix:
    return narrow_indices(adjacency[order][:, order])


def _scramble(values: Array) -> Array:
    """SplitMix64's output function."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))
