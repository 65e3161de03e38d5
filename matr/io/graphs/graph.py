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
from matr.io._numbers import rough_floats
from matr.io.graphs.signs import SIGN_NAMES, SIGN_WORDS, as_signs, only_signs, with_signs

LOG_REPEATS = 3  # of one pair in one direction; twice is an everyday slip
LOG_SHARE = 0.05  # of the rows, that must belong to such pairs
KIND_KEYS = {"bipartite", "type"}  # networkx's mark of two kinds of node, and igraph's
Record = dict[str, Any]  # a node's or an edge's attributes
Edge = tuple[Hashable, Hashable, Record]


@dataclass
class Graph:
    """A simple undirected network, with what was done to make it so. A negative weight is enmity."""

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
    def n_negative(self) -> int:
        return int((self.adjacency.data < 0).sum()) // 2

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
    adjacency_list: bool | None = None


def graph_from_edges(
    ids: Array, first: Array, second: Array, weights: Array | None, count_repeats: bool | None = False
) -> Graph:
    """Edges lose their direction. Repeats are one edge, whose weight is their sum if weights differ.

    Equal weights add up too if `count_repeats`; None does so if the edges look like a log of interactions.
    """
    weights = np.ones(len(first)) if weights is None else np.asarray(weights, dtype=np.float64)
    if not np.isfinite(weights).all():
        raise ValueError("a weight is NaN or infinite")
    loops = (first == second) & (weights != 0)
    keep = (first != second) & (weights != 0)
    first, second, weights = first[keep], second[keep], weights[keep]
    upper = sparse.csr_array(
        (weights, (np.minimum(first, second), np.maximum(first, second))), (len(ids),) * 2
    )

    notes, is_counted = [], False
    are_equal = len(weights) > 0 and not np.ptp(np.abs(weights))
    if upper.nnz < len(first):
        forward = sparse.csr_array((weights, (first, second)), upper.shape)
        if are_equal and np.ptp(np.abs(upper.data)):
            is_counted = (
                _is_log(np.abs(forward.data / weights[0])) if count_repeats is None else count_repeats
            )
        is_mirrored = not (forward != forward.T).nnz  # every edge is listed from both ends
        if is_mirrored:
            upper /= 2
        if is_counted:
            most = np.abs(upper.data / weights[0]).max()
            notes.append(f"counted the repeats of each pair as its weight, up to {most:,.0f}")
        elif not is_mirrored:
            notes.append(
                f"made undirected, merging {counted(len(first) - upper.nnz, 'repeated or reversed edge')}"
            )
    if loops.any():
        notes.append(f"dropped {counted(loops.sum(), 'self-loop')}")
    if n_cancelled := (upper.data == 0).sum():
        notes.append(f"dropped {counted(n_cancelled, 'pair')} whose positive and negative edges cancel")
    if are_equal and not is_counted:
        upper.data = np.sign(upper.data)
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
    records = [record for *_, record in edges]
    sign_key, signs = _signs(records)
    weights = with_signs(_weights(records, weighted), signs)
    graph = graph_from_edges(ids, ends[:, 0], ends[:, 1], weights, None if weighted else False)
    if is_directed:
        graph.note_direction()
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
    for key in KIND_KEYS & set(graph.attributes):
        kinds = np.array(list(map(str, graph.attributes[key])))
        graph.is_bipartite |= len(set(kinds)) == 2 and bool((kinds[ends[:, 0]] != kinds[ends[:, 1]]).all())
    return graph


def _signs(records: list[Record]) -> tuple[str, Array | None]:
    """The first attribute that gives the edges' signs. Only one with such a name may lack values."""
    for key in dict.fromkeys(key for record in records for key in record):
        if str(key).lower() in SIGN_NAMES or str(records[0].get(key)).lower() in SIGN_WORDS:
            signs = as_signs(str(key), (record.get(key) for record in records))
            if signs is not None:
                return str(key), signs
    return "", None


def _weights(records: list[Record], weighted: bool) -> Array | None:
    keys = {key for record in records for key in record}
    key = next((key for key in ("weight", "value", "Weight", "WEIGHT", "Value") if key in keys), None)
    if key is None:
        return None
    if not weighted:
        return only_signs(rough_floats(np.array([str(record.get(key)) for record in records], dtype=object)))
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
