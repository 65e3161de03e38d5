"""A table with a row for each edge, from a file or a DataFrame, as a network of one or two kinds of node."""

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array
from matr._text import listed
from matr.io._numbers import rough_floats
from matr.io.graphs.edge_columns import (
    FEW_COLUMNS,
    ONE_KIND,
    PROBED_ROWS,
    EdgeColumns,
    are_person_and_thing,
    are_twins,
    edge_columns,
    is_edge_header,
)
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges, ids_of_two_kinds
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.graphs.signs import are_similarities, as_signs, only_signs, with_signs


def graph_from_ends(
    ids: Array,
    codes: Array,
    weights: Array | None,
    kinds: tuple[str, str],
    options: GraphOptions,
    count_repeats: bool | None = None,
) -> Graph:
    """`codes` has a row for each edge, with the places in `ids` of its ends; `kinds` name their columns."""
    if (
        weights is not None
        and not options.bipartite
        and are_similarities(len(ids), codes[:, 0], codes[:, 1], weights)
    ):
        return graph_from_matrix(sparse.coo_array((weights, tuple(codes.T)), (len(ids),) * 2), ids, options)
    if weights is not None and not options.weighted:
        weights = only_signs(weights)
    sides = [np.bincount(end, minlength=len(ids)) > 0 for end in codes.T]
    do_clash = bool((sides[0] & sides[1]).any())
    is_bipartite = options.bipartite
    if is_bipartite is None:
        is_bipartite = not do_clash or are_person_and_thing(*kinds)
    notes, warnings = [], []
    if is_bipartite and do_clash:
        if kinds[0].isdecimal() or kinds[0] == kinds[1]:
            kinds = ("left", "right")
        places = np.cumsum(np.concatenate(sides)) - 1
        codes = places[codes + np.array([0, len(ids)])]
        ids = ids_of_two_kinds(ids[sides[0]], ids[sides[1]], kinds)
        notes.append(f"read the two columns as two kinds of node, such as {ids[0]!r} and {ids[-1]!r}")
    elif options.bipartite is None and do_clash and _may_be_two_kinds(ids, codes, sides, kinds):
        warnings.append(
            "an id names the same node in both columns; if they are two kinds of node, such as users and "
            "films, pass --bipartite (bipartite=True)"
        )
    graph = graph_from_edges(
        ids, codes[:, 0], codes[:, 1], weights, count_repeats if options.weighted else False
    )
    graph.notes[:0], graph.warnings[:0], graph.is_bipartite = notes, warnings, is_bipartite
    return graph


def _may_be_two_kinds(ids: Array, codes: Array, sides: list[Array], kinds: tuple[str, str]) -> bool:
    if (
        kinds[0] == kinds[1]
        or is_edge_header(list(kinds))
        or are_twins(*kinds)
        or ONE_KIND.search(" ".join(kinds))
    ):
        return False
    numbers = rough_floats(ids)
    if np.isnan(numbers).any():
        return False
    # Two kinds that are numbered alike meet by chance, as if in a self-loop; one kind seldom has any.
    n_loops = (codes[:, 0] == codes[:, 1]).sum()
    by_chance = np.dot(*(np.bincount(end, minlength=len(ids)) for end in codes.T)) / len(codes)
    if not kinds[0].isdecimal():
        return bool(n_loops or by_chance < 5)
    # Each kind is numbered from the start, with few gaps, to an end of its own.
    tops = [numbers[side].max() for side in sides]
    are_full = all(side.sum() >= 0.8 * top for side, top in zip(sides, tops, strict=True))
    return are_full and min(tops) < 0.9 * max(tops) and bool(n_loops)


def graph_from_edge_frame(frame: pd.DataFrame, options: GraphOptions) -> Graph:
    if frame.shape[1] < 2:
        raise ValueError("an edge table needs two columns of node ids")
    names = list(map(str, frame.columns))
    head = frame.iloc[:PROBED_ROWS].astype(object)
    found = edge_columns(names, head.where(head.notna(), "").map(str).to_numpy(object), options.columns)
    if frame.shape[1] > FEW_COLUMNS and not found.are_named:
        raise ValueError(
            "name the edge table's columns of node ids 'source' and 'target'; for a matrix between two kinds "
            "of node, pass --bipartite (bipartite=True)"
        )
    codes, ids = pd.factorize(frame.iloc[:, [found.first, found.second]].to_numpy().ravel())
    if (codes < 0).any():
        raise ValueError(f"row {frame.index[np.argmax(codes < 0) // 2]} of the edge table lacks a node id")
    weights = None
    if found.weight is not None:
        weights = pd.to_numeric(frame.iloc[:, found.weight], errors="coerce").to_numpy(float, na_value=np.nan)
    if found.sign is not None:
        weights = with_signs(weights, as_signs("sign", frame.iloc[:, found.sign]))
    kinds = names[found.first], names[found.second]
    graph = graph_from_ends(
        ids, codes.reshape(-1, 2), weights, kinds, options, found.layer is not None or None
    )
    describe_columns(graph, names, found, options.weighted)
    return graph


def describe_columns(graph: Graph, names: list[str], found: EdgeColumns, weighted: bool) -> None:
    notes = []
    if found.weight is not None and weighted:
        notes.append(f"took weights from column {names[found.weight]!r}")
    if found.sign is not None:
        notes.append(f"took signs from column {names[found.sign]!r}")
    if found.layer is not None:
        notes.append(f"{'summed' if weighted else 'merged'} the layers in column {names[found.layer]!r}")
    used = found.first, found.second, found.weight, found.sign, found.layer
    if unused := [name for at, name in enumerate(names) if at not in used]:
        notes.append(f"left out column {listed(unused)}")
    graph.notes[:0], graph.warnings[:0] = notes, found.warnings
