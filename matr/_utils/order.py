"""Orders of a network's nodes and of a table's columns that do not depend on the order of the input."""

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, narrow_indices

MAX_ROUNDS = 30  # without a limit, refinement on a path of n nodes would take n / 2 rounds


def canonical_order(adjacency: Matrix, ids: Array | None = None) -> Array:
    """A permutation that sorts the nodes by a hash of their neighbourhoods (colour refinement).

    Nodes with the same hash are sorted by their `ids`, or else keep their order.
    """
    # Integer sums wrap around, so they are the same in any order. Rounding the weights to float32 first
    # gives the same hash to weights that differ only by rounding error.
    weights = _hash(adjacency.data.astype(np.float32).view(np.uint32).astype(np.uint64)) | np.uint64(1)
    hashed_adjacency = sparse.csr_array((weights, adjacency.indices, adjacency.indptr), adjacency.shape)
    colors, n_colors = np.ones(adjacency.shape[0], np.uint64), 0
    for _ in range(MAX_ROUNDS):
        colors = _hash(hashed_adjacency @ colors + colors)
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


def column_order(X: Matrix) -> Array:
    """A permutation that sorts finite columns by a key that depends on no order, of rows or of columns.

    Each column's key comes from the keys of the rows in which its values lie, and the reverse.
    """
    keys = np.ones(X.shape[1])
    for _ in range(3):
        row_keys = X @ keys
        keys = np.cos(5 * row_keys / (np.abs(row_keys).max(initial=0) or 1)) @ X
        keys /= np.abs(keys).max(initial=0) or 1
    return np.argsort(keys, kind="stable")


def reordered(adjacency: Matrix, order: Array) -> Matrix:
    """The adjacency matrix with its rows and columns permuted by `order`."""
    return narrow_indices(adjacency[order][:, order])


def _hash(values: Array) -> Array:
    """Hash 64-bit integers with the output function of the SplitMix64 generator."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))
