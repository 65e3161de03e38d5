"""Read delimited text or a spreadsheet that holds an adjacency matrix, with or without node names."""

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr.io._names import is_id_name
from matr.io._numbers import coerce_floats, is_number, mostly_numbers, to_floats
from matr.io._source import Source
from matr.io.graphs.edge_columns import MAX_EDGE_LIST_WIDTH
from matr.io.graphs.edge_headers import is_edge_header
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.tables.cells import Cells

BINARY_CELLS = {"", "0", "1", "0.0", "1.0"}


def read_if_matrix(source: Source, cells: Cells, options: GraphOptions) -> Graph | None:
    """Return the network if the cells form a matrix, and otherwise None."""
    values = cells.values
    if is_edge_header(list(values[0])):
        return None
    offsets = _square_offsets(source, values)
    if options.bipartite and offsets != (1, 1):
        offsets = _bipartite_offsets(source, values) or offsets
    if offsets is None:
        return None
    top, left = offsets  # the numbers of rows and of columns that hold node names
    body, lines = values[top:, left:], cells.lines[top:]
    row_ids = values[top:, 0] if left else None
    column_ids = values[0, left:] if top else None
    do_names_differ = top and left and set(values[0, 1:]) != set(values[1:, 0])
    has_same_nodes = body.shape[0] == body.shape[1] and not do_names_differ  # in its rows and its columns
    if has_same_nodes and top and left:
        body, column_ids = body[:, pd.Index(column_ids).get_indexer(row_ids)], row_ids
    if has_same_nodes and row_ids is None and not options.bipartite:
        row_ids = column_ids
    if not mostly_numbers(np.array([cell or "0" for cell in body[:50].ravel()])):
        return None
    names = list(map(str, range(1, body.shape[1] + 1) if column_ids is None else column_ids))
    # A square with so few columns could be a short edge list, so it must be symmetric to count as a matrix.
    if has_same_nodes and values.shape[1] <= MAX_EDGE_LIST_WIDTH and not _is_symmetric(body):
        return None
    matrix = to_floats(source, np.where(body == "", "0", body), lines, names)
    if (missing := np.isnan(matrix)).any():
        source.warnings.append(f"{missing.sum():,} missing entries were read as no edge")
    source.notes.append("read as an adjacency matrix")
    return graph_from_matrix(np.nan_to_num(matrix), row_ids, options, column_ids)


def _square_offsets(source: Source, values: Array) -> tuple[int, int] | None:
    """Return how many rows and columns of names (0 or 1 each) precede a square matrix, or None."""
    n_rows, width = values.shape
    if n_rows == width:
        if source.header is not False and _has_names_on_both_axes(source, values):
            return 1, 1
        return (0, 0) if _are_first_row_and_column_numeric(values) else None
    if n_rows == width + 1 and len(set(values[0])) == width and source.header is not False:
        return 1, 0
    if n_rows == width - 1 and len(set(values[:, 0])) == n_rows:
        return 0, 1
    return None


def _is_symmetric(body: Array) -> bool:
    """Return whether the cells are symmetric, with one value along the diagonal."""
    return bool((body == body.T).all()) and len(set(body.diagonal())) == 1


def _are_first_row_and_column_numeric(values: Array) -> bool:
    return mostly_numbers(np.array([cell or "0" for cell in [*values[0], *values[:, 0]]]))


def _has_names_on_both_axes(source: Source, values: Array) -> bool:
    """Return whether the first row and the first column hold the same node names."""
    names = values[1:, 0]
    if not len(names) or sorted(values[0, 1:]) != sorted(names) or len(set(names)) != len(names):
        return False
    if source.header or not is_number(values[0, 0]):
        return True
    # The first row of any symmetric matrix equals its first column, so numbers are taken for names only if
    # they are consecutive.
    if len(values) <= 3 or not (np.diff(np.sort(coerce_floats(names))) == 1).all():
        return False
    source.warnings.append(
        "the first row and column were read as names; if they are entries, pass --no-header"
    )
    return True


def _bipartite_offsets(source: Source, values: Array) -> tuple[int, int] | None:
    """Return how many rows and columns of names precede a biadjacency matrix, or None for an edge list."""
    if min(values.shape) < 2:
        return None
    corner, header, names = values[0, 0], values[0, 1:], values[1:, 0]
    has_header = (not corner or not mostly_numbers(header)) if source.header is None else source.header
    is_binary = set(values[1:, 1:].ravel()[:10_000]) <= BINARY_CELLS
    if values.shape[1] <= MAX_EDGE_LIST_WIDTH and not is_binary:
        return None
    if not has_header and corner and not is_number(corner) and mostly_numbers(names):
        has_header = source.header is None  # a pivot table has the name of its index in the corner
    may_have_numeric_names = has_header and (is_id_name(corner) or mostly_numbers(header))
    has_row_names = len(set(names)) == len(names) and (may_have_numeric_names or not mostly_numbers(names))
    if has_header and not has_row_names and not (is_binary and set(names) <= BINARY_CELLS):
        return None
    return int(has_header), int(has_row_names)
