"""A table with a row for each node, which gives a network names and attributes."""

from collections import Counter
from pathlib import Path

import numpy as np

from matr._matrices import Array
from matr._text import counted, listed
from matr.io._names import is_id_name
from matr.io._numbers import is_missing, is_number
from matr.io._source import Source
from matr.io.graphs.graph import Graph
from matr.io.tables.cells import read_cells


def add_node_table(graph: Graph, path: Path, encoding: str | None) -> None:
    source = Source(path, encoding)
    if source.format not in ("text", "xlsx"):
        raise source.error("a node table must be delimited text or xlsx, with a column of ids")
    values, ids = read_cells(source, short_rows=True).values, list(map(str, graph.ids))
    key, known = key_column(values, ids), set(ids)
    if known.isdisjoint(values[:, key]) or values.shape[1] < 2:
        raise source.error(
            f"a node table needs a column with the network's ids, such as {ids[0]!r}, and more"
        )
    if values[0, key] in known or is_number(values[0, key]):
        names = [str(at + 1) for at in range(values.shape[1])]
        if named := [at for at, column in enumerate(values.T) if at != key and _are_names(column)]:
            names[named[0]] = "name"
    else:
        names, values = [name or str(at + 1) for at, name in enumerate(values[0])], values[1:]
    row_of = {node: row for row, node in reversed(list(enumerate(values[:, key])))}
    added = {}
    for at, name in enumerate(names):
        if at != key:
            column = _typed(values[:, at])
            added[name] = [column[row_of[node]] if node in row_of else None for node in ids]
    graph.notes += [f"in {path.name}, {note}" for note in source.notes]
    graph.notes.append(f"took the nodes' {listed(list(added))} from {path.name}")
    if replaced := [name for name in added if name in graph.attributes]:
        graph.notes.append(f"replaced the network's own {listed(replaced)}")
    graph.attributes = added | graph.attributes | added  # first, so that its names are the ones shown
    graph.warnings += [f"{path.name}: {w}" for w in [*source.warnings, *_mismatches(values[:, key], ids)]]


def key_column(values: Array, ids: list[str]) -> int:
    """The column named like an id, or the first; unless another without repeats has more of the `ids`."""
    usual = next((at for at, name in enumerate(values[0]) if name and is_id_name(name.lower())), 0)
    known, columns = set(ids), [set(column) for column in values.T]
    unique = [at for at, column in enumerate(columns) if len(column) >= 0.9 * len(values)]
    return max([usual, *unique], key=lambda at: len(columns[at] & known))


def _are_names(column: Array) -> bool:
    return 2 * len(set(column)) > len(column) and not all(map(is_number, column))


def _typed(column: Array) -> list[object]:
    """Numbers, if every cell is one and none would lose a leading zero; None where a cell is empty."""
    present = [cell for cell in set(column) if not is_missing(cell)]
    for kind in () if any(cell[:1] == "0" and cell[1:2].isdigit() for cell in present) else (int, float):
        try:
            numbers = {cell: kind(cell) for cell in present}
        except ValueError:
            continue
        if all(map(is_number, present)) and np.isfinite(np.array(present, dtype=np.float64)).all():
            return [numbers.get(cell) for cell in column]
    return [cell or None for cell in column]


def _mismatches(keys: Array, ids: list[str]) -> list[str]:
    counts, known = Counter(keys), set(ids)
    found = {
        "no row for {} of the network": [node for node in ids if node not in counts],
        "left out {} that the network does not have": [node for node in counts if node not in known],
        "took the first of several rows for {}": [node for node in counts if counts[node] > 1],
    }
    return [
        f"{text.format(counted(len(nodes), 'node'))} ({listed(nodes, 3)})"
        for text, nodes in found.items()
        if nodes
    ]
