"""Build a `Graph` from nodes and edges with attributes, as networkx, igraph, GML, XML and JSON have them."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from matr._utils.matrices import Array
from matr._utils.text import listed
from matr.io._numbers import coerce_floats
from matr.io.graphs.graph import Graph, graph_from_edges
from matr.io.graphs.signs import SIGN_NAMES, SIGN_WORDS, as_signs, only_signs, with_signs

# The node attributes in which networkx and igraph store a node's side of a bipartite network.
BIPARTITE_KEYS = {"bipartite", "type"}
Record = dict[str, Any]  # a node's or an edge's attributes
Edge = tuple[Hashable, Hashable, Record]


def graph_from_records(
    nodes: dict[Hashable, Record], edges: Sequence[Edge], is_directed: bool, weighted: bool
) -> Graph:
    """Return the graph of nodes and edges that each come with a dictionary of attributes."""
    index_of = {node: i for i, node in enumerate(nodes)}
    ends = np.array([(index_of[a], index_of[b]) for a, b, _ in edges], dtype=int).reshape(-1, 2)
    if not is_directed:
        ends.sort(axis=1)
    ids = np.fromiter(nodes, dtype=object, count=len(nodes))
    records = [record for *_, record in edges]
    sign_key, signs = _edge_signs(records)
    weights = with_signs(_edge_weights(records, weighted), signs)
    graph = graph_from_edges(ids, ends[:, 0], ends[:, 1], weights, count_repeats=None if weighted else False)
    if is_directed:
        graph.note_made_undirected()
    if signs is not None:
        graph.notes.append(f"took the edges' signs from {sign_key!r}")
    if weighted and weights is None and edges:
        numeric = [
            str(key)
            for key, value in edges[0][2].items()
            if isinstance(value, Real) and key not in ("source", "target", "id", "key")
        ]
        if numeric:
            graph.notes.append(f"left out the edges' {listed(numeric)}; weights must be named 'weight'")
    keys = dict.fromkeys(key for record in nodes.values() for key in record)
    graph.attributes = {str(key): [record.get(key) for record in nodes.values()] for key in keys}
    for key in BIPARTITE_KEYS & set(graph.attributes):
        sides = np.array(list(map(str, graph.attributes[key])))
        graph.is_bipartite |= len(set(sides)) == 2 and bool((sides[ends[:, 0]] != sides[ends[:, 1]]).all())
    return graph


def _edge_signs(records: list[Record]) -> tuple[str, Array | None]:
    """Return the name of the first attribute that holds the edges' signs, and the signs or None.

    An attribute qualifies by its name, such as "sign", or by holding a word such as "friend" on every edge.
    """
    for key in dict.fromkeys(key for record in records for key in record):
        if str(key).lower() in SIGN_NAMES or str(records[0].get(key)).lower() in SIGN_WORDS:
            signs = as_signs(str(key), (record.get(key) for record in records))
            if signs is not None:
                return str(key), signs
    return "", None


def _edge_weights(records: list[Record], weighted: bool) -> Array | None:
    """Return the edges' weights, or None if they have none. Unless `weighted`, return only their signs."""
    keys = {key for record in records for key in record}
    key = next((key for key in ("weight", "value", "Weight", "WEIGHT", "Value") if key in keys), None)
    if key is None:
        return None
    if not weighted:
        return only_signs(coerce_floats(np.array([str(record.get(key)) for record in records], dtype=object)))
    try:
        return np.array([1.0 if record.get(key) is None else float(record[key]) for record in records])
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"an edge's {key!r} is not a number; pass --unweighted (weighted=False)") from None
