"""Read an adjacency list, in which each row holds a node followed by its neighbours.

networkx writes such files, and so do surveys that ask each person to name some friends.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from matr._utils.text import counted, listed
from matr.io._numbers import is_missing, is_number, mostly_numbers
from matr.io._source import HEAD_LINES, MAX_CELLS, Source
from matr.io.formats.xlsx import sheet_rows
from matr.io.graphs.edge_columns import MAX_EDGE_LIST_WIDTH
from matr.io.graphs.edge_headers import is_edge_header
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges
from matr.io.tables.comments import COMMENT_LINE, COMMENT_MARKS, is_prose

# A word in the name of a column of neighbours, such as "friend1" or "second choice".
NEIGHBOUR_NAMES = re.compile(r"friend|neighbo|nomin|choice|contact|peer", re.I)
# The plural name of a column that has all of a node's neighbours in one cell, such as "friends".
NEIGHBOUR_LIST_NAMES = re.compile(rf".*(?:{NEIGHBOUR_NAMES.pattern}|connection|link|follow).*s", re.I)
NETWORKX_HEADING = re.compile(r"#.*\n# GMT .*\n#.*")  # the three lines that networkx writes at the top
PADDING = ("0", "-1")  # these fill a short row, unless a node has such an id
Rows = list[list[str]]


def read_if_adjacency_list(source: Source, options: GraphOptions) -> Graph | None:
    """Return the network if the file is an adjacency list, and otherwise None."""
    is_stated = options.adjacency_list  # whether the user or the file says that it is one
    if is_stated is None and (".adjlist" in source.path.suffixes or NETWORKX_HEADING.match(source.text)):
        is_stated = True
    if is_stated is False or (not is_stated and (options.columns or not _may_be_adjacency_list(source))):
        return None
    rows = list(_rows(source))
    if not rows:
        raise source.error("the file has no data")
    header = rows.pop(0) if _has_header(source, rows, options) else []
    width = max(map(len, rows), default=0)
    names = header + [str(col + 1) for col in range(len(header), width)]
    attributes = _attribute_columns(source, header, rows, options.columns)
    if not is_stated and not _looks_like_adjacency_list(header, rows, attributes):
        return None
    graph = _graph(source, rows, {col: names[col] for col in attributes})
    graph.notes.insert(0, "read each row as a node and its neighbours")
    if not is_stated and not header and width <= MAX_EDGE_LIST_WIDTH and is_number(rows[0][0]):
        graph.warnings.append(
            "each row was read as a node and its neighbours; for a list of edges, pass --no-adjacency-list"
        )
    return graph


def _rows(source: Source) -> Iterator[list[str]]:
    """Yield the cells of each row, without comments and trailing empty cells."""
    rows = (row for _, row in sheet_rows(source)) if source.format == "xlsx" else _text_rows(source)
    n_cells = 0
    with source.parsing():
        head = list(islice(rows, 1))
        # Under a header such as `name,friends`, all of a node's neighbours are in one cell.
        share_one_cell = any(len(row) == 2 and NEIGHBOUR_LIST_NAMES.fullmatch(row[1].strip()) for row in head)
        for row in chain(head, rows):
            source.check_limit(n_cells := n_cells + len(row), MAX_CELLS, "cells")
            cells = [cell.strip() for cell in row]
            if share_one_cell:
                cells[1:] = [cell.strip() for cell in re.split("[,;|]", ",".join(cells[1:]))]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield cells


def _text_rows(source: Source) -> Iterator[list[str]]:
    """Return the rows of a text file, split at its separator. A colon may follow the node."""
    sample = "".join(islice((line for line in _lines(source) if not COMMENT_LINE.match(line)), HEAD_LINES))
    first = sample.partition("\n")[0]
    sep = source.sep or next((char for text in (first, sample) for char in "\t;|," if char in text), " ")
    has_colons = all(re.match(r"[^:]+:(?:\s|$)", line) for line in sample.splitlines())
    lines = _data_lines(source, sample, sep)
    if has_colons:
        lines = (line.replace(":", sep, 1) for line in lines)
    return csv.reader(lines, delimiter=sep, skipinitialspace=True)


def _data_lines(source: Source, sample: str, sep: str) -> Iterator[str]:
    """Yield the lines that hold data.

    With `comments=False`, a line that starts with # or % is kept unless it is ordinary text. It loses that
    character if the nodes are numbered. `sample` holds the first lines that are not comments.
    """
    nodes = [line.partition(sep)[0].strip(": ") for line in sample.splitlines()]
    are_numbered, is_spaced = mostly_numbers(np.array(nodes, dtype=object)), f"{sep} " in sample
    for line in _lines(source):
        if source.comments is not False or not line.lstrip().startswith(COMMENT_MARKS):
            yield line
        elif not (COMMENT_LINE.match(line) and is_prose(line, sep, is_spaced)):
            yield line.lstrip("#% \t") if are_numbered else line


def _lines(source: Source) -> Iterator[str]:
    """Yield the non-empty lines after networkx's heading, without comments unless `comments` is False."""
    heading = NETWORKX_HEADING.match(source.text)
    # Unless this holds, a # or % starts a comment only if a space follows it, since "#tag" may be a node.
    is_strict = source.comments or heading
    for found in re.compile(r".+\n?").finditer(source.text, heading.end() if heading else 0):
        line = found[0]
        is_comment = line.lstrip().startswith(COMMENT_MARKS) if is_strict else COMMENT_LINE.match(line)
        if line.strip() and (source.comments is False or not is_comment):
            yield line


def _may_be_adjacency_list(source: Source) -> bool:
    """Return False if the first rows rule out an adjacency list.

    This quickly rejects most edge lists, whose first column repeats its nodes.
    """
    try:
        rows = list(islice(_rows(source), HEAD_LINES))
    except ValueError:  # the edge list reader will report the problem
        return False
    if len(rows) < 4 or max(map(len, rows)) < 3 or is_edge_header(rows[0]):
        return False
    return len({row[0] for row in rows}) >= 0.9 * len(rows)


def _has_header(source: Source, rows: Rows, options: GraphOptions) -> bool:
    """Return whether the first row is a header: it is named like one or is the widest, and never recurs."""
    if source.header is not None or options.columns:
        return source.header is not False
    first, cells = rows[0], {cell for row in rows[1:] for cell in row}
    names = " ".join(first[1:])
    names_neighbours = bool(NEIGHBOUR_NAMES.search(names) or NEIGHBOUR_LIST_NAMES.fullmatch(names))
    is_widest = len(first) >= max(map(len, rows))
    return len(first) > 1 and (names_neighbours or is_widest) and cells.isdisjoint(filter(None, first))


def _attribute_columns(source: Source, header: list[str], rows: Rows, chosen: list[str] | None) -> list[int]:
    """Return the indices of the header's columns that hold attributes of the node rather than neighbours."""
    if chosen:
        if chosen[:1] != header[:1] or not set(chosen) <= set(header):
            raise source.error(f"--columns takes the first column and those of neighbours: {listed(header)}")
        return [col for col, name in enumerate(header) if name not in chosen]
    # Find the columns that are named like neighbours, and those of them that are numbered, as "friend1" is.
    named = [col for col, name in enumerate(header) if col and NEIGHBOUR_NAMES.search(name)]
    stems = [re.sub(r"\d+", "", name) for name in header]
    numbered = [col for col in named if stems.count(stems[col]) > 1]
    nodes, attributes = {row[0] for row in rows}, []
    for col in range(1, len(header)):
        values = [row[col] for row in rows if col < len(row) and not is_missing(row[col])]
        # Numeric attributes such as ages can coincide with numeric ids, so the column's name must decide.
        is_named_otherwise = (named and col not in named) or (numbered and col not in numbered)
        are_nodes = col in numbered or 2 * sum(value in nodes for value in values) >= len(values)
        if not are_nodes or (is_named_otherwise and values and is_number(values[0])):
            attributes.append(col)
    return attributes


def _looks_like_adjacency_list(header: list[str], rows: Rows, attributes: list[int]) -> bool:
    if _header_names_neighbours(header, rows, attributes):
        return True
    return _rows_hold_neighbours(header, rows, attributes)


def _header_names_neighbours(header: list[str], rows: Rows, attributes: list[int]) -> bool:
    """Return whether the header numbers several columns of neighbours, as `name,friend1,friend2` does."""
    named = [col for col, name in enumerate(header) if NEIGHBOUR_NAMES.search(name) and col not in attributes]
    stems = {re.sub(r"\d+|first|second|third|fourth|fifth", "", header[col].lower()) for col in named}
    if len(named) < 2 or named[0] == 0 or len(stems) == len(named):
        return False
    # With only two, a row could be an edge's number and its two nodes, unless the first column holds nodes.
    neighbours = {row[col] for row in rows for col in named if col < len(row)}
    return len(named) > 2 or _share_in((row[0] for row in rows), neighbours) >= 0.5


def _rows_hold_neighbours(header: list[str], rows: Rows, attributes: list[int]) -> bool:
    """Return whether the rows name each other's nodes, in more columns than an edge list would.

    At least half of the nodes must be named as neighbours, and the rows must not form a square matrix.
    """
    lists = [
        [cell for col, cell in enumerate(row) if col and col not in attributes and not is_missing(cell)]
        for row in rows
    ]
    nodes, widths = {row[0] for row in rows}, Counter(map(len, lists))
    neighbours = {cell for cells in lists for cell in cells}
    n_shared = len(neighbours & nodes)
    is_square = len(widths) == 1 and max(widths) >= len(rows) - 1
    min_width = 3 if len(header) > 2 else 2
    if is_square or max(widths) < min_width or n_shared < 0.5 * max(len(nodes), 4):
        return False
    if not all(map(is_number, nodes)):  # a column of weights or relations would hold few of these names
        return all(_share_in(column, nodes) >= 0.5 for column in islice(zip_longest(*lists), 3))
    if len(widths) > 2:
        return all(map(str.isdecimal, neighbours - {*PADDING})) and n_shared >= 0.5 * len(neighbours)
    # Small whole weights can coincide with numeric ids, but have few distinct values. Rows with only two
    # neighbours could be edges after a row number.
    columns = [set(column) - {None} for column in zip_longest(*lists)]
    have_many_values = all(len(column) >= 0.3 * len(nodes) for column in columns[: min(widths) or None])
    match_the_nodes = _share_in(neighbours, nodes) >= 0.9 and len(neighbours) >= 0.7 * len(nodes)
    return max(widths) > 2 and have_many_values and match_the_nodes


def _share_in(cells: Iterable[str | None], nodes: set[str]) -> float:
    """Return the share of the cells, other than None, that are among the `nodes`."""
    return float(np.mean([cell in nodes for cell in cells if cell is not None]))


def _graph(source: Source, rows: Rows, attributes: dict[int, str]) -> Graph:
    """Return the graph of the rows. `attributes` maps the indices of attribute columns to their names."""
    if n_without_node := sum(not row[0] for row in rows):
        source.warnings.append(f"skipped {counted(n_without_node, 'row')} with no node in the first column")
    rows = [row for row in rows if row[0]]
    index_of = {node: i for i, node in enumerate(dict.fromkeys(row[0] for row in rows))}
    n_listed, edges, padding = len(index_of), [], set()
    for row in rows:
        for col, cell in enumerate(row):
            if cell not in index_of and col not in attributes and (is_missing(cell) or cell in PADDING):
                padding.add(cell)
            elif col and col not in attributes:
                edges.append((index_of[row[0]], index_of.setdefault(cell, len(index_of))))
    first, second = np.array(edges, dtype=int).reshape(-1, 2).T
    graph = graph_from_edges(np.array(list(index_of), dtype=object), first, second, None)
    if padding := padding - {""}:
        graph.notes.append(f"read {listed(sorted(padding))} as no neighbour")
    if unlisted := list(index_of)[n_listed:]:
        graph.notes.append(f"{counted(len(unlisted), 'node')} had no row: {listed(unlisted, 3)}")
    for col, name in attributes.items():
        values = {row[0]: row[col] or None for row in rows if col < len(row)}
        graph.attributes[name] = [values.get(node) for node in index_of]
    if attributes:
        graph.notes.append(f"took column {listed(list(attributes.values()))} for attributes of the nodes")
    return graph
