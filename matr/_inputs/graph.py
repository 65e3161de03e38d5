"""The one place where direction, repeated edges, self-loops and weights are dealt with."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._inputs.names import counted, is_id_name, position
from matr._matrices import Array, Matrix, narrow_indices

END_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("1", "2"),  # node1 and node2, id_1 and id_2
]
WEIGHT_NAMES = ("weight", "weights", "value", "count", "strength")
NOT_WEIGHTS = re.compile(r"time|timestamp|date|year|t|type|label|kind|class", re.I)


@dataclass
class Graph:
    """A simple undirected network, with what was done to make it so."""

    adjacency: Matrix
    ids: Array
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)

    @property
    def n_edges(self) -> int:
        return self.adjacency.nnz // 2


def as_graph(G: Any, weighted: bool = True) -> Graph:
    if isinstance(G, Graph):
        return G
    if isinstance(G, pd.DataFrame):
        if len(G) and G.index.equals(G.columns):
            return graph_from_matrix(G.to_numpy(), G.index.to_numpy(), weighted)
        return _from_edge_frame(G, weighted)
    if hasattr(G, "is_multigraph"):
        return graph_from_networkx(G, weighted)
    return graph_from_matrix(G if sparse.issparse(G) else np.asarray(G), None, weighted)


def graph_from_edges(ids: Array, first: Array, second: Array, weights: Array | None) -> Graph:
    """Edges lose their direction. Repeats are one edge, whose weight is their sum if weights differ."""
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

    notes = []
    if upper.nnz < len(first):
        forward = sparse.csr_array((weights, (first, second)), upper.shape)
        if (forward != forward.T).nnz:
            notes.append(
                f"made undirected, merging {counted(len(first) - upper.nnz, 'repeated or reversed edge')}"
            )
        else:
            upper /= 2  # every edge is listed from both ends, as in a symmetric matrix
    if loops.any():
        notes.append(f"dropped {counted(loops.sum(), 'self-loop')}")
    if len(weights) and weights.min() == weights.max():
        upper.data[:] = 1
    return Graph(narrow_indices(upper + upper.T), ids, notes)


def graph_from_matrix(matrix: Matrix, ids: Array | None, weighted: bool) -> Graph:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise ValueError(
            f"an adjacency matrix must be square and numeric, not {matrix.dtype} of shape {matrix.shape}"
        )
    entries = sparse.coo_array(matrix, dtype=np.float64)
    if not np.isfinite(entries.data).all():
        raise ValueError("the matrix contains NaN or infinity")
    ids = np.arange(matrix.shape[0]) if ids is None else ids
    graph = graph_from_edges(ids, entries.row, entries.col, entries.data if weighted else entries.data != 0)
    if (entries != entries.T).nnz:
        _note_direction(graph)
    return graph


def graph_from_networkx(G: Any, weighted: bool) -> Graph:
    ids = np.fromiter(G, dtype=object, count=len(G))
    number = {node: at for at, node in enumerate(ids)}
    edges = list(G.edges(data=True))
    first, second = (np.array([number[edge[end]] for edge in edges], dtype=int) for end in (0, 1))
    weights = None
    for key in ("weight", "value") if weighted else ():
        if weights is None and any(key in data for *_, data in edges):
            try:
                weights = np.array([data.get(key, 1) for *_, data in edges], dtype=np.float64)
            except (TypeError, ValueError):
                raise ValueError(
                    f"an edge's {key!r} is not a number; pass --unweighted (weighted=False)"
                ) from None
    graph = graph_from_edges(ids, first, second, weights)
    if G.is_directed():
        _note_direction(graph)
    keys = dict.fromkeys(key for data in G.nodes.values() for key in data)
    graph.attributes = {str(key): [data.get(key) for data in G.nodes.values()] for key in keys}
    return graph


def _note_direction(graph: Graph) -> None:
    if not any(note.startswith("made undirected") for note in graph.notes):
        graph.notes.insert(0, "made undirected")


def _from_edge_frame(frame: pd.DataFrame, weighted: bool) -> Graph:
    if frame.shape[1] < 2:
        raise ValueError("an edge table needs two columns of node ids")
    names = list(map(str, frame.columns))
    first, second, third = edge_columns(names, lambda at: frame.dtypes.iloc[at].kind in "iuf")
    if frame.shape[1] > 4 and not is_edge_header(names):
        raise ValueError("name the edge table's columns of node ids 'source' and 'target'")
    codes, ids = pd.factorize(frame.iloc[:, [first, second]].to_numpy().ravel())
    if (codes < 0).any():
        raise ValueError(f"row {frame.index[np.argmax(codes < 0) // 2]} of the edge table lacks a node id")
    weights = (
        frame.iloc[:, third].to_numpy(np.float64, na_value=np.nan) if third is not None and weighted else None
    )
    return graph_from_edges(ids, codes[::2], codes[1::2], weights)


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    def core(name: str) -> str:
        short = re.sub(r"node|vertex|id|[\W_]", "", name.lower())
        return "" if name.isdecimal() else short

    cores = list(map(core, names))
    return next(((cores.index(a), cores.index(b)) for a, b in END_NAMES if a in cores and b in cores), None)


def is_edge_header(names: list[str]) -> bool:
    return _named_ends(names) is not None or [name.lower() for name in names[:2]] in (["u", "v"], ["i", "j"])


def edge_columns(
    names: list[str], is_numeric: Callable[[int], bool], chosen: list[str] | None = None
) -> tuple[int, int, int | None]:
    """Where an edge list has its two ends and, if any, its weights."""
    if chosen:
        if len(chosen) not in (2, 3):
            raise ValueError("--columns takes the two columns of ids, and optionally that of weights")
        first, second, *rest = (position(name, names) for name in chosen)
        return first, second, rest[0] if rest else None
    first, second = _named_ends(names) or ((1, 2) if names[0] == "" and len(names) > 2 else (0, 1))
    others = [at for at in range(len(names)) if at not in (first, second)]
    weights = [at for at in others if names[at].lower() in WEIGHT_NAMES]
    if not weights and second + 1 in others:
        name = names[second + 1]
        if not is_id_name(name) and not NOT_WEIGHTS.fullmatch(name) and is_numeric(second + 1):
            weights = [second + 1]
    return first, second, weights[0] if weights else None
