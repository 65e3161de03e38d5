"""A matrix as a network: links, similarities, or the links between two kinds of node."""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from matr._matrices import Array, Matrix, dense
from matr._text import counted
from matr.io.graphs.correlations import is_sampling_noise
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges, ids_of_two_kinds
from matr.io.graphs.signs import are_similarities

PROBED_NODES = 300
LIKE_DISTANCES = 0.5  # the correlation of an entry with how much its two rows differ


def graph_from_matrix(
    matrix: Matrix, ids: Array | None, options: GraphOptions, column_ids: Array | None = None
) -> Graph:
    """`column_ids` are needed only where the columns may be another kind of node than the rows."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise ValueError(
            f"an adjacency matrix must be square and numeric, not {matrix.dtype} of shape {matrix.shape}"
        )
    n, width = matrix.shape
    ids = np.arange(n) if ids is None else ids
    entries, warnings = _finite_entries(matrix)
    if options.bipartite and not _is_already_two_mode(entries):
        ids = ids_of_two_kinds(ids, np.arange(width) if column_ids is None else column_ids)
        weights = entries.data if options.weighted else np.sign(entries.data)
        graph = graph_from_edges(ids, entries.row, entries.col + n, weights)
        graph.is_bipartite = True
        return graph
    if n != width:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; if its rows and columns are "
            "two kinds of node, pass --bipartite (bipartite=True)"
        )

    is_symmetric = not (entries != entries.T).nnz
    if not is_symmetric and abs(entries - entries.T).max() <= 1e-7 * abs(entries).max():
        entries, is_symmetric = sparse.coo_array((entries + entries.T) / 2), True  # rounding errors
    weights, notes, is_noise = entries.data, [], False
    if are_similarities(n, entries.row, entries.col, weights):
        weights, note = _without_negatives(entries)
        notes.append(note)
        is_noise = (
            is_symmetric and np.allclose(entries.diagonal(), 1) and is_sampling_noise(entries.toarray())
        )
    elif is_symmetric and _look_like_distances(entries):
        warnings.append(
            "large entries are read as strong links, but these look like distances; for those, use "
            "`matr points --metric precomputed`"
        )
    graph = graph_from_edges(ids, entries.row, entries.col, weights if options.weighted else np.sign(weights))
    if not is_symmetric:
        graph.note_direction()
    graph.is_noise = is_noise
    graph.notes += notes
    graph.warnings += warnings
    return graph


def _finite_entries(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """A constant variable has no correlation with any other, and a diagonal is often blanked."""
    entries = sparse.coo_array(matrix.astype(np.float64, copy=False))
    is_finite, n = np.isfinite(entries.data), matrix.shape[0]
    if is_finite.all():
        return entries, []
    is_blank = np.bincount(entries.row[np.isnan(entries.data)], minlength=max(matrix.shape)) >= max(n - 1, 2)
    if not (is_finite | (entries.row == entries.col) | is_blank[entries.row] | is_blank[entries.col]).all():
        raise ValueError("the matrix contains NaN or infinity")
    coords = entries.row[is_finite], entries.col[is_finite]
    warnings = [f"{counted(is_blank.sum(), 'node')} had only NaN, and so no links"] if is_blank.any() else []
    return sparse.coo_array((entries.data[is_finite], coords), entries.shape), warnings


def _is_already_two_mode(entries: Matrix) -> bool:
    """Whether the matrix has a row and a column for the nodes of both kinds."""
    return (
        entries.shape[0] == entries.shape[1]
        and not (entries != entries.T).nnz
        and not entries.diagonal().any()
    )


def _without_negatives(entries: Matrix) -> tuple[Array, str]:
    between = entries.data[entries.row != entries.col]
    if (between > 0).any() or not len(between):
        return entries.data.clip(min=0), f"read {(between < 0).sum():,} negative similarities as no link"
    lowest = between.min()
    note = f"raised the similarities, which are all negative, by {-lowest:.3g}"
    return (entries.data - lowest).clip(min=0), note


def _look_like_distances(entries: Matrix) -> bool:
    n = entries.shape[0]
    if n < 10 or entries.nnz < 0.95 * n * (n - 1) or entries.diagonal().any() or entries.data.min() < 0:
        return False
    step = -(-n // PROBED_NODES)
    probe = dense(entries.tocsr()[::step, ::step]) / entries.data.max()
    values, differences = squareform(probe, checks=False), pdist(probe)
    # The diagonal alone would make two rows differ by their own entry.
    differences = np.sqrt((differences**2 - 2 * values**2).clip(min=0))
    if min(values.std(), differences.std()) < 1e-6:
        return False
    return bool(np.corrcoef(values, differences)[0, 1] > LIKE_DISTANCES)
