"""Read an array as a network: an adjacency matrix, or a list of edges in its rows or its columns."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array
from matr.io.graphs.edge_table import graph_from_edge_frame
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix


def graph_from_array(given: Any, options: GraphOptions) -> Graph:
    """Return the graph of a sparse matrix, or of anything that numpy can convert to an array."""
    if sparse.issparse(given):
        return graph_from_matrix(given, None, options)
    array = np.asarray(given)
    if _has_edge_rows(given, array):
        rows, notes = given, []
    elif _has_edge_columns(array) and not options.bipartite:
        rows, notes = array.T, ["read each column of the array as an edge"]
    else:
        return graph_from_matrix(array, None, options)
    graph = graph_from_edge_frame(pd.DataFrame(rows).rename(columns=lambda col: str(col + 1)), options)
    graph.notes[:0] = notes
    return graph


def is_edge_array(given: Any) -> bool:
    """Return whether an array-like is a list of edges rather than an adjacency matrix."""
    array = np.asarray(given)
    return _has_edge_rows(given, array) or _has_edge_columns(array)


def _has_edge_rows(given: Any, array: Array) -> bool:
    """Return whether each row is a pair of node ids, optionally followed by a weight."""
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        return False
    if len(array) > array.shape[1] or array.dtype.kind == "U":
        return _are_ids(array[:, :2])
    # Two or three rows could also be a small matrix. A matrix has a constant diagonal, and is seldom given
    # as a list of tuples.
    if not isinstance(given, list | tuple) or isinstance(given[0], np.ndarray):
        return False
    is_square = len(array) == array.shape[1]
    if is_square and len(set(array.diagonal())) == 1:
        return False
    are_tuples_or_pairs = isinstance(given[0], tuple) or array.shape[1] == 2
    return are_tuples_or_pairs and (len(array) == 1 or _are_ids(array[:, :2]))


def _has_edge_columns(array: Array) -> bool:
    """Return whether each column is a pair of node ids, as in PyTorch Geometric's `edge_index`."""
    return array.ndim == 2 and len(array) == 2 < array.shape[1] and _are_ids(array)


def _are_ids(values: Array) -> bool:
    """Return whether the values can be node ids: strings, or whole numbers that are not all 0 or 1."""
    if values.dtype.kind in "OU":
        return True
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        return False
    return values.dtype.kind in "iuf" and not (values % 1).any() and values.max() > 1
