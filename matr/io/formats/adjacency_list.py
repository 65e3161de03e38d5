"""A row for each node, with its neighbours: networkx's adjacency list, or a survey of friends."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from matr._text import counted, listed
from matr.io._numbers import is_missing, is_number
from matr.io._source import MAX_CELLS, MAX_NODES, Source
from matr.io.formats.xlsx import sheet_rows
from matr.io.graphs.edge_columns import FEW_COLUMNS, is_edge_header
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges

NEIGHBOUR_NAMES = re.compile(r"friend|neighbo|nomin|choice|contact|peer", re.I)
PACKED_NAMES = re.compile(rf".*(?:{NEIGHBOUR_NAMES.pattern}|connection|link|follow).*s", re.I)
NETWORKX_HEADING = re.compile(r"#.*\n# GMT .*\n#")
PADDING = ("0", "-1")  # where no node has such an id
PROBED_ROWS = 200
Rows = list[list[str]]


def as_adjacency_list(source: Source, options: GraphOptions) -> Graph | None:
    """None if the rows are something else."""
    is_stated = options.adjacency_list
    if is_stated is None and (".adjlist" in source.path.suffixes or NETWORKX_HEADING.match(source.text)):
        is_stated = True
    if is_stated is False or (not is_stated and (options.columns or not _may_be_one(source))):
        return None
    rows = list(_rows(source))
    if not rows:
        raise source.error("the file has no data")
    header = rows.pop(0) if _has_header(source, rows, options) else []
    width = max(map(len, rows), default=0)
    names = header + [str(at + 1) for at in range(len(header), width)]
    others = _other_columns(source, header, rows, options.columns)
    if not (is_stated or _names_neighbours(header, rows, others) or _holds_neighbours(header, rows, others)):
        return None
    graph = _graph(source, rows, {at: names[at] for at in others})
    graph.notes.insert(0, "read each row as a node and its neighbours")
    if not is_stated and not header and width <= FEW_COLUMNS and is_number(rows[0][0]):
        graph.warnings.append(
            "each row was read as a node and its neighbours; for a list of edges, pass --no-adjacency-list"
        )
    return graph


def _rows(source: Source) -> Iterator[list[str]]:
    """Without comments and trailing empty cells. A colon may follow the node."""
    rows: Iterator[list[str]]
    if source.format == "xlsx":
        rows = (row for _, row in sheet_rows(source))
    else:
        sample = "".join(islice(_lines(source), PROBED_ROWS))
        first = sample.partition("\n")[0]
        sep = source.sep or next((mark for text in (first, sample) for mark in "\t;|," if mark in text), " ")
        has_colons = all(re.match(r"[^:]+:(?:\s|$)", line) for line in sample.splitlines())
        lines = (line.replace(":", sep, has_colons) for line in _lines(source))
        rows = csv.reader(lines, delimiter=sep, skipinitialspace=True)
    n_cells = 0
    with source.parsing():
        head = list(islice(rows, 1))
        # Under name,friends all of a node's neighbours share one cell.
        is_packed = any(len(row) == 2 and PACKED_NAMES.fullmatch(row[1].strip()) for row in head)
        for row in chain(head, rows):
            source.limit(n_cells := n_cells + len(row), MAX_CELLS, "cells")
            cells = [cell.strip() for cell in row]
            if is_packed:
                cells[1:] = [cell.strip() for cell in re.split("[,;|]", ",".join(cells[1:]))]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield cells


def _lines(source: Source) -> Iterator[str]:
    lines = (found[0] for found in re.finditer(r".+\n?", source.text))
    are_comments = source.comments or NETWORKX_HEADING.match(source.text)
    is_comment = re.compile(r"#|%" if are_comments else r"[#%]+\s").match
    return (line for line in lines if line.strip() and not is_comment(line))


def _may_be_one(source: Source) -> bool:
    """A quick look, which most lists of edges fail: their first column repeats."""
    try:
        rows = list(islice(_rows(source), PROBED_ROWS))
    except ValueError:  # the reader of tables says what is wrong
        return False
    if len(rows) < 4 or max(map(len, rows)) < 3 or is_edge_header(rows[0]):
        return False
    return len({row[0] for row in rows}) >= 0.9 * len(rows)


def _has_header(source: Source, rows: Rows, options: GraphOptions) -> bool:
    if source.header is not None or options.columns:
        return source.header is not False
    first, cells = rows[0], {cell for row in rows[1:] for cell in row}
    is_named = (
        NEIGHBOUR_NAMES.search(names := " ".join(first[1:]))
        or PACKED_NAMES.fullmatch(names)
        or len(first) >= max(map(len, rows))
    )
    return len(first) > 1 and bool(is_named) and cells.isdisjoint(filter(None, first))


def _other_columns(source: Source, header: list[str], rows: Rows, chosen: list[str] | None) -> list[int]:
    """Under a header, the columns that describe the node and name no neighbour."""
    if chosen:
        if chosen[:1] != header[:1] or not set(chosen) <= set(header):
            raise source.error(f"--columns takes the first column and those of neighbours: {listed(header)}")
        return [at for at, name in enumerate(header) if name not in chosen]
    named = [at for at, name in enumerate(header) if at and NEIGHBOUR_NAMES.search(name)]
    stems = [re.sub(r"\d+", "", name) for name in header]
    numbered = [at for at in named if stems.count(stems[at]) > 1]
    nodes, others = {row[0] for row in rows}, []
    for at in range(1, len(header)):
        values = [row[at] for row in rows if at < len(row) and not is_missing(row[at])]
        # Ages and class numbers are among the ids too, if those are numbers.
        is_in_doubt = (named and at not in named) or (numbered and at not in numbered)
        are_nodes = at in numbered or 2 * sum(value in nodes for value in values) >= len(values)
        if not are_nodes or (is_in_doubt and values and is_number(values[0])):
            others.append(at)
    return others


def _names_neighbours(header: list[str], rows: Rows, others: list[int]) -> bool:
    """Whether the header reads like name,friend1,friend2."""
    named = [at for at, name in enumerate(header) if NEIGHBOUR_NAMES.search(name) and at not in others]
    stems = {re.sub(r"\d+|first|second|third|fourth|fifth", "", header[at].lower()) for at in named}
    if len(named) < 2 or named[0] == 0 or len(stems) == len(named):
        return False
    # Two could be the ends of an edge, after its number.
    chosen = {row[at] for row in rows for at in named if at < len(row)}
    return len(named) > 2 or _share((row[0] for row in rows), chosen) >= 0.5


def _holds_neighbours(header: list[str], rows: Rows, others: list[int]) -> bool:
    """Whether the rows name each other, in more columns than a list of edges would."""
    lists = [
        [cell for at, cell in enumerate(row) if at and at not in others and not is_missing(cell)]
        for row in rows
    ]
    nodes, widths = {row[0] for row in rows}, Counter(map(len, lists))
    named = {cell for cells in lists for cell in cells}
    is_square = len(widths) == 1 and max(widths) >= len(rows) - 1
    if (
        is_square
        or max(widths) < (3 if len(header) > 2 else 2)
        or len(named & nodes) < 0.5 * max(len(nodes), 4)
    ):
        return False
    if not all(map(is_number, nodes)):  # then a weight or a relation is told by not being a node
        return all(_share(column, nodes) >= 0.5 for column in islice(zip_longest(*lists), 3))
    if len(widths) > 2:
        return all(map(str.isdecimal, named - {*PADDING})) and len(named & nodes) >= 0.5 * len(named)
    # Small whole weights are among the ids too, but have few values. Edges beside a row number have three.
    columns = [set(column) - {None} for column in zip_longest(*lists)]
    are_spread = all(len(column) >= 0.3 * len(nodes) for column in columns[: min(widths) or None])
    return max(widths) > 2 and are_spread and _share(named, nodes) >= 0.9 and len(named) >= 0.7 * len(nodes)


def _share(cells: Iterable[str | None], nodes: set[str]) -> float:
    return float(np.mean([cell in nodes for cell in cells if cell is not None]))


def _graph(source: Source, rows: Rows, attributes: dict[int, str]) -> Graph:
    if n_nameless := sum(not row[0] for row in rows):
        source.warnings.append(f"skipped {counted(n_nameless, 'row')} with no node in the first column")
    rows = [row for row in rows if row[0]]
    number = {node: at for at, node in enumerate(dict.fromkeys(row[0] for row in rows))}
    n_listed, ends, padding = len(number), [], set()
    for row in rows:
        for at, cell in enumerate(row):
            if cell not in number and at not in attributes and (is_missing(cell) or cell in PADDING):
                padding.add(cell)
            elif at and at not in attributes:
                ends.append((number[row[0]], number.setdefault(cell, len(number))))
    source.limit(len(number), MAX_NODES, "nodes")
    first, second = np.array(ends, dtype=int).reshape(-1, 2).T
    graph = graph_from_edges(np.array(list(number), dtype=object), first, second, None)
    if padding := padding - {""}:
        graph.notes.append(f"read {listed(sorted(padding))} as no neighbour")
    if unlisted := list(number)[n_listed:]:
        graph.notes.append(f"{counted(len(unlisted), 'node')} had no row: {listed(unlisted, 3)}")
    for at, name in attributes.items():
        values = {row[0]: row[at] or None for row in rows if at < len(row)}
        graph.attributes[name] = [values.get(node) for node in number]
    if attributes:
        graph.notes.append(f"took column {listed(list(attributes.values()))} for attributes of the nodes")
    return graph
