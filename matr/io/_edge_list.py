"""Delimited text or a spreadsheet as a network: an edge list or an adjacency matrix."""

import re
import unicodedata

import numpy as np
import pandas as pd

from matr._inputs import Graph, edge_columns, graph_from_edges, graph_from_matrix, is_edge_header
from matr._matrices import Array
from matr.io._cells import Cells, read_cells
from matr.io._numbers import is_missing, is_number, mostly_numbers, to_floats
from matr.io._source import MAX_NODES, Source

EARLIEST_TIMESTAMP = 1e8  # 1973, in seconds


def read_delimited(source: Source, columns: list[str] | None, weighted: bool) -> Graph:
    if " {" in source.text[:1000]:  # networkx ends each line with a dictionary, such as {'weight': 2}
        source.text = re.sub(r" \{(?:.*'weight': ([^,}]+))?.*\}$", r" \1", source.text, flags=re.M)
    cells = read_cells(source, short_rows=True)
    if not columns and (graph := _as_matrix(source, cells, weighted)):
        return graph
    if (
        cells.values.shape[1] > 2
        and set(cells.values[1:, 1]) <= {"->", "--", "-", "→"}
        and len(cells.values) > 1
    ):
        cells.values = np.delete(cells.values, 1, axis=1)
    if cells.values.shape[1] < 2:
        raise source.error("there are no edges: an edge list needs two columns (is --sep needed?)")
    if _has_header(source, cells, columns) if source.header is None else source.header:
        cells.take_header()
    if not len(cells.values):
        raise source.error("there is a header but no edges")

    names, values = cells.column_names(), cells.values
    first, second, third = edge_columns(names, lambda at: _holds_weights(values[:, at]), columns)
    ends = values[:, [first, second]]
    if not columns and not is_edge_header(names):
        sample = ends[:200].ravel()
        if len(names) > 4 or 2 * sum(
            is_number(c) and bool(re.search(r"[.,]\d*[1-9]", c)) for c in sample
        ) > len(sample):
            raise source.error(
                "this looks like neither an edge list nor a square matrix; for a table use `matr points`, or "
                "name the two columns of ids with --columns"
            )
    codes, ids = pd.factorize(ends.ravel())
    source.limit(len(ids), MAX_NODES, "nodes")
    codes = codes.reshape(-1, 2)
    if (blank := np.flatnonzero(ids == "")).size:
        whole = (codes != blank[0]).all(axis=1)
        source.warnings.append(
            f"{(~whole).sum():,} rows name only one node, first on line {cells.lines[~whole][0]}"
        )
        codes, ids = (codes - (codes > blank[0]))[whole], np.delete(ids, blank[0])
        cells = Cells(values[whole], cells.lines[whole])
    _warn_of_lookalikes(source, ids)
    weights = None
    if third is not None and weighted:
        weights = _weights(source, cells, third, names[third])
        source.notes.append(f"took weights from column {names[third]!r}")
    if unused := [repr(name) for at, name in enumerate(names) if at not in (first, second, third)]:
        source.notes.append(f"left out column {', '.join(unused)}")
    return graph_from_edges(ids, codes[:, 0], codes[:, 1], weights)


def _warn_of_lookalikes(source: Source, ids: Array) -> None:
    """Ids stay as written, so a typo makes a second node."""
    seen: dict[str, str] = {}
    for name in ids:
        plain = re.sub(r"\.0*$|e\+0+$", "", unicodedata.normalize("NFKC", name).casefold())
        if seen.setdefault(plain, name) != name:
            source.warnings.append(
                f"some ids look alike but count as two nodes, such as {seen[plain]!r} and {name!r}"
            )
            return


def _holds_weights(column: Array) -> bool:
    timestamps = all(cell.isdecimal() and int(cell) > EARLIEST_TIMESTAMP for cell in column[:200])
    return mostly_numbers(column) and not timestamps


def _weights(source: Source, cells: Cells, at: int, name: str) -> Array:
    weights = to_floats(source, cells.values[:, [at]], cells.lines, [name])[:, 0]
    if (negative := weights < 0).any():
        raise source.error(
            "a weight is negative; pass --unweighted to ignore weights", cells.lines[negative][0]
        )
    if (missing := np.isnan(weights)).any():
        source.warnings.append(
            f"{missing.sum():,} edges have no weight and get 1, first on line {cells.lines[missing][0]}"
        )
    return np.where(missing, 1, weights)


def _as_matrix(source: Source, cells: Cells, weighted: bool) -> Graph | None:
    values, lines = cells.values, cells.lines
    n_rows, width = values.shape
    if is_edge_header(list(values[0])) or abs(n_rows - width) > 1:
        return None
    if (
        n_rows == width > 1
        and sorted(values[0, 1:]) == sorted(values[1:, 0])
        and len(set(values[1:, 0])) == n_rows - 1
        and (n_rows > 3 or not is_number(values[0, 0]))
    ):
        ids = values[1:, 0]
        order = pd.Index(values[0, 1:]).get_indexer(ids)
        body, lines = values[1:, 1:][:, order], lines[1:]
    elif n_rows == width + 1 and len(set(values[0])) == width:
        ids, body, lines = values[0], values[1:], lines[1:]
    elif n_rows == width - 1 and len(set(values[:, 0])) == n_rows:
        ids, body = values[:, 0], values[:, 1:]
    elif n_rows == width:
        ids, body = np.arange(width), values
    else:
        return None
    if not mostly_numbers(np.array([cell or "0" for cell in body[:50].ravel()])):
        return None
    # So few columns could be an edge list too, unless they have a matrix's shape.
    if width <= 4 and not ((body == body.T).all() and len(set(body.diagonal())) == 1):
        return None
    matrix = to_floats(source, np.where(body == "", "0", body), lines, list(map(str, ids)))
    if (missing := np.isnan(matrix)).any():
        source.warnings.append(f"{missing.sum():,} missing entries were read as no edge")
    source.notes.append("read as an adjacency matrix")
    return graph_from_matrix(np.nan_to_num(matrix), ids, weighted)


def _has_header(source: Source, cells: Cells, columns: list[str] | None) -> bool:
    first, rest = [cell.lstrip("#") for cell in cells.values[0]], cells.values[1:]
    if is_edge_header(first) or (columns and not all(map(str.isdecimal, columns))) or not first[0]:
        return True
    if not len(rest):
        return False
    seen = [(rest[:, :2] == cell).any() for cell in cells.values[0, :2]]
    if any(seen) or any(map(is_number, first[:2])):
        return False
    if any(
        not is_number(c) and not is_missing(c) and mostly_numbers(col)
        for c, col in zip(first, rest.T, strict=True)
    ):
        return True
    # Two names that never come back: a pair such as user_a,user_b, or an edge apart from all others.
    stem = first[0][:-1]
    if len(stem) >= 3 and stem == first[1][:-1] and not rest[0, 0].startswith(stem):
        return True
    if len(rest) > 10:
        source.warnings.append(
            f"line {cells.lines[0]} was read as an edge between {first[0]!r} and {first[1]!r}; if it is a "
            "header, pass --header"
        )
    return False
