"""An array as a network: a matrix, or edges in its rows or in its columns."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array
from matr.io.graphs.edge_table import graph_from_edge_frame
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix


def graph_from_array(given: Any, options: GraphOptions) -> Graph:
    """`given` is a sparse matrix, or anything that numpy makes an array of."""
    if sparse.issparse(given):
        return graph_from_matrix(given, None, options)
    array = np.asarray(given)
    if _has_edge_rows(given, array):
        rows, notes = given, []
    elif _has_edge_columns(array) and not options.bipartite:
        rows, notes = array.T, ["read each column of the array as an edge"]
    else:
        return graph_from_matrix(array, None, options)
    graph = graph_from_edge_frame(pd.DataFrame(rows).rename(columns=lambda at: str(at + 1)), options)
    graph.notes[:0] = notes
    return graph


def lists_edges(given: Any) -> bool:
    array = np.asarray(given)
    return _has_edge_rows(given, array) or _has_edge_columns(array)


def _has_edge_rows(given: Any, array: Array) -> bool:
    """Pairs of ids, perhaps with a weight."""
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        return False
    if len(array) > array.shape[1] or array.dtype.kind == "U":
        return _are_ids(array[:, :2])
    # So few edges could be a matrix too, which has a constant diagonal and is seldom written in tuples.
    if not isinstance(given, list | tuple) or isinstance(given[0], np.ndarray):
        return False
    is_square = len(array) == array.shape[1]
    if is_square and len(set(array.diagonal())) == 1:
        return False
    return (isinstance(given[0], tuple) or array.shape[1] == 2) and (
        len(array) == 1 or _are_ids(array[:, :2])
    )


def _has_edge_columns(array: Array) -> bool:
    return array.ndim == 2 and len(array) == 2 < array.shape[1] and _are_ids(array)


def _are_ids(ends: Array) -> bool:
    """An array of zeros and ones is a matrix."""
    if ends.dtype.kind == "f" and not np.isfinite(ends).all():
        return False
    return ends.dtype.kind in "OU" or (ends.dtype.kind in "iuf" and not (ends % 1).any() and ends.max() > 1)
