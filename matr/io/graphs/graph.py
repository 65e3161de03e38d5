"""The one place where direction, repeated edges, self-loops and weights are dealt with."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from matr._matrices import Array, Matrix, narrow_indices
from matr._text import counted, listed
from matr.io._names import with_labels

LOG_REPEATS = 3  # of one pair in one direction; twice is an everyday slip
LOG_SHARE = 0.05  # of the rows, that must belong to such pairs
KIND_KEYS = {"bipartite", "type"}  # networkx's mark of two kinds of node, and igraph's
Record = dict[str, Any]  # a node's or an edge's attributes
Edge = tuple[Hashable, Hashable, Record]


@dataclass
class Graph:
    """A simple undirected network, with what was done to make it so."""

    adjacency: Matrix
    ids: Array
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    is_bipartite: bool = False
    is_noise: bool = False  # correlations such as chance gives

    @property
    def n_edges(self) -> int:
        return self.adjacency.nnz // 2

    @property
    def names(self) -> Array:
        """What to call the nodes."""
        return with_labels(self.ids, self.attributes)

    def note_direction(self) -> None:
        if not any(note.startswith("made undirected") for note in self.notes):
            self.notes.insert(0, "made undirected")

    def prefer_names(self, names: Sequence[object] | None) -> None:
        """Where nodes are numbered, their names are the ids if each has its own."""
        if names is not None and len(set(map(str, names)) - {"None", ""}) == len(self.ids):
            self.ids = np.array(list(map(str, names)), dtype=object)


@dataclass(frozen=True)
class GraphOptions:
    weighted: bool = True
    bipartite: bool | None = None  # None leaves it to the input
    columns: list[str] | None = None


def graph_from_edges(
    ids: Array, first: Array, second: Array, weights: Array | None, count_repeats: bool | None = False
) -> Graph:
    """Edges lose their direction. Repeats are one edge, whose weight is their sum if weights differ.

    Equal weights add up too if `count_repeats`; None does so if the edges look like a log of interactions.
    """
    weights = np.ones(len(first)) if weights is None else np.asarray(weights, dtype=np.float64)
    if not np.isfinite(weights).all():
        raise ValueError("a weight is NaN or infinite")
    if (weights < 0).any():
        raise ValueError("a weight is negative; ignore weights with --unweighted (weighted=False)")
    loops = (first == second) & (weights > 0)
    keep = (first != second) & (weights > 0)
    first, second, weights = first[keep], second[keep], weights[keep]
    upper = sparse.csr_array(
        (weights, (np.minimum(first, second), np.maximum(first, second))), (len(ids),) * 2
    )

    notes, is_counted = [], False
    are_equal = len(weights) > 0 and weights.min() == weights.max()
    if upper.nnz < len(first):
        forward = sparse.csr_array((weights, (first, second)), upper.shape)
        if are_equal and upper.data.min() < upper.data.max():
            is_counted = _is_log(forward.data / weights[0]) if count_repeats is None else count_repeats
        is_mirrored = not (forward != forward.T).nnz  # every edge is listed from both ends
        if is_mirrored:
            upper /= 2
        if is_counted:
            notes.append(
                f"counted the repeats of each pair as its weight, up to {upper.data.max() / weights[0]:,.0f}"
            )
        elif not is_mirrored:
            notes.append(
                f"made undirected, merging {counted(len(first) - upper.nnz, 'repeated or reversed edge')}"
            )
    if loops.any():
        notes.append(f"dropped {counted(loops.sum(), 'self-loop')}")
    if are_equal and not is_counted:
        upper.data[:] = 1
    return Graph(narrow_indices(upper + upper.T), ids, notes)


def _is_log(repeats: Array) -> bool:
    return bool(repeats[repeats.round() >= LOG_REPEATS].sum() >= LOG_SHARE * repeats.sum())


def graph_from_records(
    nodes: dict[Hashable, Record], edges: Sequence[Edge], is_directed: bool, weighted: bool
) -> Graph:
    """From nodes and edges with their attributes, as networkx, igraph, GML, GraphML and GEXF have them."""
    number = {node: at for at, node in enumerate(nodes)}
    ends = np.array([(number[a], number[b]) for a, b, _ in edges], dtype=int).reshape(-1, 2)
    if not is_directed:
        ends.sort(axis=1)
    ids = np.fromiter(nodes, dtype=object, count=len(nodes))
    weights = _weights([record for *_, record in edges]) if weighted else None
    graph = graph_from_edges(ids, ends[:, 0], ends[:, 1], weights, None if weighted else False)
    if is_directed:
        graph.note_direction()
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
    for key in KIND_KEYS & set(graph.attributes):
        kinds = np.array(list(map(str, graph.attributes[key])))
        graph.is_bipartite |= len(set(kinds)) == 2 and bool((kinds[ends[:, 0]] != kinds[ends[:, 1]]).all())
    return graph


def _weights(records: list[Record]) -> Array | None:
    keys = {key for record in records for key in record}
    key = next((key for key in ("weight", "value", "Weight", "WEIGHT", "Value") if key in keys), None)
    if key is None:
        return None
    try:
        return np.array([1.0 if record.get(key) is None else float(record[key]) for record in records])
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"an edge's {key!r} is not a number; pass --unweighted (weighted=False)") from None


def ids_of_two_kinds(first: Array, second: Array, kinds: tuple[str, str] = ("row", "column")) -> Array:
    """The ids of one kind and then of the other; if the kinds share any, each id says its kind."""
    if set(map(str, first)).isdisjoint(map(str, second)):
        return np.concatenate([first.astype(object), second.astype(object)])
    named = [f"{kind}:{name}" for kind, ids in zip(kinds, (first, second), strict=True) for name in ids]
    return np.array(named, dtype=object)
