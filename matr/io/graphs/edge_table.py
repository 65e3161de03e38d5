"""Build a network, bipartite or not, from a table that has a row for each edge."""

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array
from matr._utils.text import listed
from matr.io._numbers import coerce_floats
from matr.io.graphs.edge_columns import HEAD_EDGES, MAX_EDGE_LIST_WIDTH, EdgeColumns, edge_columns
from matr.io.graphs.edge_headers import (
    SAME_KIND_WORDS,
    are_paired_names,
    are_user_and_item_names,
    is_edge_header,
)
from matr.io.graphs.graph import Graph, GraphOptions, bipartite_ids, graph_from_edges
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.graphs.signs import are_similarities, as_signs, only_signs, with_signs


def graph_from_ends(
    ids: Array,
    ends: Array,
    weights: Array | None,
    end_names: tuple[str, str],
    options: GraphOptions,
    count_repeats: bool | None = None,
) -> Graph:
    """Return the graph of `ends`, which has a row for each edge with the indices of its two nodes in `ids`.

    `end_names` are the names of the table's two columns of nodes. If those hold different kinds of node and
    share ids, each shared id becomes two nodes. `count_repeats` is as for `graph_from_edges`.
    """
    n, (first, second) = len(ids), ends.T
    if weights is not None and not options.bipartite and are_similarities(n, first, second, weights):
        return graph_from_matrix(sparse.coo_array((weights, (first, second)), (n, n)), ids, options)
    if weights is not None and not options.weighted:
        weights = only_signs(weights)
    sides = [np.bincount(end, minlength=n) > 0 for end in ends.T]  # for each column, a mask of its ids
    share_ids = bool((sides[0] & sides[1]).any())
    is_bipartite = options.bipartite
    if is_bipartite is None:
        is_bipartite = not share_ids or are_user_and_item_names(*end_names)
    notes, warnings = [], []
    if is_bipartite and share_ids:
        if end_names[0].isdecimal() or end_names[0] == end_names[1]:
            end_names = ("left", "right")
        new_indices = np.cumsum(np.concatenate(sides)) - 1  # the second column's nodes follow the first's
        first, second = new_indices[first], new_indices[n + second]
        ids = bipartite_ids(ids[sides[0]], ids[sides[1]], end_names)
        notes.append(f"read the two columns as two kinds of node, such as {ids[0]!r} and {ids[-1]!r}")
    elif options.bipartite is None and share_ids and _may_be_bipartite(ids, ends, sides, end_names):
        warnings.append(
            "an id names the same node in both columns; if they are two kinds of node, such as users and "
            "films, pass --bipartite (bipartite=True)"
        )
    graph = graph_from_edges(ids, first, second, weights, count_repeats if options.weighted else False)
    graph.notes[:0], graph.warnings[:0], graph.is_bipartite = notes, warnings, is_bipartite
    return graph


def _may_be_bipartite(ids: Array, ends: Array, sides: list[Array], end_names: tuple[str, str]) -> bool:
    """Return whether two columns that share numeric ids may still hold different kinds of node.

    `sides` holds, for each column, a mask of the ids that occur in it.
    """
    are_usual_names = is_edge_header(list(end_names)) or are_paired_names(*end_names)
    if end_names[0] == end_names[1] or are_usual_names or SAME_KIND_WORDS.search(" ".join(end_names)):
        return False
    numbers = coerce_floats(ids)
    if np.isnan(numbers).any():
        return False
    # If two kinds of node are numbered separately, some rows have equal ids by chance, and look like
    # self-loops. Their absence points to one kind of node, unless fewer than five were expected anyway.
    n_loops = (ends[:, 0] == ends[:, 1]).sum()
    expected_loops = np.dot(*(np.bincount(end, minlength=len(ids)) for end in ends.T)) / len(ends)
    if not end_names[0].isdecimal():
        return bool(n_loops or expected_loops < 5)
    # Without a header, each column must also use most of the numbers up to its maximum, and the two maxima
    # must differ.
    largest = [numbers[side].max() for side in sides]
    are_contiguous = all(side.sum() >= 0.8 * top for side, top in zip(sides, largest, strict=True))
    return are_contiguous and min(largest) < 0.9 * max(largest) and bool(n_loops)


def graph_from_edge_frame(frame: pd.DataFrame, options: GraphOptions) -> Graph:
    """Return the graph of a DataFrame that has a row for each edge."""
    if frame.shape[1] < 2:
        raise ValueError("an edge table needs two columns of node ids")
    names = list(map(str, frame.columns))
    head = frame.iloc[:HEAD_EDGES].astype(object)
    found = edge_columns(names, head.where(head.notna(), "").map(str).to_numpy(object), options.columns)
    if frame.shape[1] > MAX_EDGE_LIST_WIDTH and not found.are_identified:
        raise ValueError(
            "name the edge table's columns of node ids 'source' and 'target'; for a matrix between two kinds "
            "of node, pass --bipartite (bipartite=True)"
        )
    ends, ids = pd.factorize(frame.iloc[:, [found.first, found.second]].to_numpy().ravel())
    if (ends < 0).any():
        raise ValueError(f"row {frame.index[np.argmax(ends < 0) // 2]} of the edge table lacks a node id")
    weights = None
    if found.weight is not None:
        weights = pd.to_numeric(frame.iloc[:, found.weight], errors="coerce").to_numpy(float, na_value=np.nan)
    if found.sign is not None:
        weights = with_signs(weights, as_signs("sign", frame.iloc[:, found.sign]))
    end_names = names[found.first], names[found.second]
    count_repeats = None if found.layer is None else True  # the layers of a multilayer network are summed
    graph = graph_from_ends(ids, ends.reshape(-1, 2), weights, end_names, options, count_repeats)
    add_column_notes(graph, names, found, options.weighted)
    return graph


def add_column_notes(graph: Graph, names: list[str], found: EdgeColumns, weighted: bool) -> None:
    """Add notes to the graph on how the table's columns were used, and the warnings about them."""
    notes = []
    if found.weight is not None and weighted:
        notes.append(f"took weights from column {names[found.weight]!r}")
    if found.sign is not None:
        notes.append(f"took signs from column {names[found.sign]!r}")
    if found.layer is not None:
        notes.append(f"{'summed' if weighted else 'merged'} the layers in column {names[found.layer]!r}")
    used = found.first, found.second, found.weight, found.sign, found.layer
    if unused := [name for col, name in enumerate(names) if col not in used]:
        notes.append(f"left out column {listed(unused)}")
    graph.notes[:0], graph.warnings[:0] = notes, found.warnings
