"""Add names and attributes to a network from a table that has a row for each node."""

from collections import Counter
from pathlib import Path

import numpy as np

from matr._utils.matrices import Array
from matr._utils.text import counted, listed
from matr.io._names import is_id_name
from matr.io._numbers import is_missing, is_number
from matr.io._source import Source
from matr.io.graphs.graph import Graph
from matr.io.tables.cells import read_cells


def add_node_table(graph: Graph, path: Path, encoding: str | None) -> None:
    """Add the table's columns to the graph's attributes, and warn of ids that do not match."""
    source = Source(path, encoding)
    if source.format not in ("text", "xlsx"):
        raise source.error("a node table must be delimited text or xlsx, with a column of ids")
    values, ids = read_cells(source, short_rows=True).values, list(map(str, graph.ids))
    id_col, known = matching_id_column(values, ids), set(ids)
    if known.isdisjoint(values[:, id_col]) or values.shape[1] < 2:
        raise source.error(
            f"a node table needs a column with the network's ids, such as {ids[0]!r}, and another column"
        )
    if values[0, id_col] in known or is_number(values[0, id_col]):  # the table has no header
        names = [str(col + 1) for col in range(values.shape[1])]
        if named := [col for col, column in enumerate(values.T) if col != id_col and _are_names(column)]:
            names[named[0]] = "name"
    else:
        names, values = [name or str(col + 1) for col, name in enumerate(values[0])], values[1:]
    row_of = {node: row for row, node in reversed(list(enumerate(values[:, id_col])))}  # the first row wins
    added = {}
    for col, name in enumerate(names):
        if col != id_col:
            column = _parse_column(values[:, col])
            added[name] = [column[row_of[node]] if node in row_of else None for node in ids]
    graph.notes += [f"in {path.name}, {note}" for note in source.notes]
    graph.notes.append(f"took the nodes' {listed(list(added))} from {path.name}")
    if replaced := [name for name in added if name in graph.attributes]:
        graph.notes.append(f"replaced the network's own {listed(replaced)}")
    # The table's columns come first, so that its names are the ones displayed, and they replace any others.
    graph.attributes = added | graph.attributes | added
    warnings = [*source.warnings, *_mismatch_warnings(values[:, id_col], ids)]
    graph.warnings += [f"{path.name}: {warning}" for warning in warnings]


def matching_id_column(values: Array, ids: list[str]) -> int:
    """Return the index of the column that holds the most of the `ids`.

    The candidates are the column named like an id (or else the first), which wins a tie, and any column whose
    values are at least 90% unique.
    """
    default = next((col for col, name in enumerate(values[0]) if name and is_id_name(name.lower())), 0)
    known, columns = set(ids), [set(column) for column in values.T]
    unique = [col for col, column in enumerate(columns) if len(column) >= 0.9 * len(values)]
    return max([default, *unique], key=lambda col: len(columns[col] & known))


def _are_names(column: Array) -> bool:
    """Return whether the column is text in which over half of the values are distinct."""
    return 2 * len(set(column)) > len(column) and not all(map(is_number, column))


def _parse_column(column: Array) -> list[object]:
    """Return the cells as numbers if all are numbers without a leading zero, and otherwise as text.

    An empty cell becomes None.
    """
    present = [cell for cell in set(column) if not is_missing(cell)]
    has_leading_zero = any(cell[:1] == "0" and cell[1:2].isdigit() for cell in present)
    for number_type in () if has_leading_zero else (int, float):
        try:
            numbers = {cell: number_type(cell) for cell in present}
        except ValueError:
            continue
        if all(map(is_number, present)) and np.isfinite(np.array(present, dtype=np.float64)).all():
            return [numbers.get(cell) for cell in column]
    return [cell or None for cell in column]


def _mismatch_warnings(table_ids: Array, ids: list[str]) -> list[str]:
    counts, known = Counter(table_ids), set(ids)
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
