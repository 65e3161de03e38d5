"""Read a network from delimited text or a spreadsheet, which usually holds an edge list."""

import re
import unicodedata

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr._utils.text import counted
from matr.io._numbers import coerce_floats, is_missing, is_number, mostly_numbers, to_floats
from matr.io._source import InputError, Source
from matr.io.formats.adjacency_list import read_if_adjacency_list
from matr.io.formats.adjacency_matrix import read_if_matrix
from matr.io.graphs.edge_columns import HEAD_EDGES, MAX_EDGE_LIST_WIDTH, edge_columns
from matr.io.graphs.edge_headers import is_edge_header
from matr.io.graphs.edge_table import add_column_notes, graph_from_ends
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.signs import as_signs, with_signs
from matr.io.tables.cells import Cells, read_cells

# networkx ends each line with a dictionary, such as {'weight': 2} or {'weight': np.float64(2.0)}.
_ATTRIBUTE_DICTIONARY = re.compile(r"(?<=[ \t,;|])\{(?:'.*)?\}[ \t]*$", re.M)
_WEIGHT_ENTRY = re.compile(r"'weight': (?:(?:np|numpy)\.\w+\()?'?([^,})']+)")


def read_graph(source: Source, options: GraphOptions) -> Graph:
    """Return the network in an adjacency list, a matrix or an edge list, which are tried in that order."""
    if _ATTRIBUTE_DICTIONARY.search(source.text[:5000]):  # replace each dictionary by its weight
        source.text = _ATTRIBUTE_DICTIONARY.sub(
            lambda found: "".join(_WEIGHT_ENTRY.findall(found[0])[:1]), source.text
        )
    if _end_in_commas(source.text[:5000].split("\n")):
        source.text = re.sub(r",[ \t]*$", "", source.text, flags=re.M)
    if graph := read_if_adjacency_list(source, options):
        return graph
    cells = _without_count_line(source, _read_edge_cells(source))
    if not options.columns and (graph := read_if_matrix(source, cells, options)):
        return graph
    if cells.values.shape[1] < 2:
        raise source.error("there are no edges: an edge list needs two columns (is --sep needed?)")
    if _has_header(source, cells, options.columns) if source.header is None else source.header:
        cells.take_header(source)
    return graph_from_cells(source, cells, options)


def _end_in_commas(lines: list[str]) -> bool:
    """Return whether whitespace separates the columns, and the only commas are at the ends of the lines."""
    rows = [line.strip() for line in lines if line.strip() and line[0] not in "#%"]
    # The first row may be a header, and the last may be cut short.
    inner = rows[1:-1] if len(rows) > 2 else rows[:-1]
    return len(rows) > 1 and all(row.find(",") == len(row) - 1 and len(row.split()) > 1 for row in inner)


def _read_edge_cells(source: Source) -> Cells:
    """Return the file's cells. If its rows differ in length, the error also suggests an adjacency list."""
    try:
        return read_cells(source, short_rows=True)
    except InputError as error:
        if "--sep" not in str(error):
            raise
        raise InputError(f"{error}; for rows of a node and its neighbours, pass --adjacency-list") from None


def _without_count_line(source: Source, cells: Cells) -> Cells:
    """Return the cells without their first row if it holds counts that match the rest of the file.

    With n nodes and m edges, such a line reads `n`, `m`, `n m`, `m n` or `rows columns m`.
    """
    first_row, rest = list(filter(None, cells.values[0])), cells.values[1:]
    are_counts = 1 <= len(first_row) <= 3 and all(cell.isdecimal() and len(cell) < 10 for cell in first_row)
    if source.header is False or not are_counts or len(rest) < 3 or rest.shape[1] < 2:
        return cells
    counts = list(map(int, first_row))
    are_edges_first = len(counts) == 2 and counts[0] == len(rest) != counts[1]
    *node_counts, m = counts[::-1] if are_edges_first else counts  # a single number may be either n or m
    if node_counts and not source.header and not len(rest) / 2 <= m <= 2 * len(rest):
        return cells
    sources = set(rest[:, 0])
    nodes = sources | set(rest[:, 1])
    n = len(sources if len(node_counts) == 2 else nodes)
    # Nodes without edges make the stated number larger, and each edge may be listed in both directions.
    counts_match = (node_counts[0] >= n and len(rest) in (m, 2 * m)) if node_counts else m in (n, len(rest))
    line = f"line {cells.lines[0]} ({' '.join(first_row)})"
    if not (counts_match or (source.header and len(first_row) < rest.shape[1])):
        if not source.header and node_counts == [n] and str(m) not in nodes:
            source.warnings.append(
                f"{line} was read as an edge; if it counts the nodes and edges, pass --header"
            )
        return cells
    message = f"skipped {line} as the numbers of nodes and edges"
    if node_counts and not source.header and nodes.issuperset(first_row[:2]):
        source.warnings.append(f"{message}; if it is an edge, pass --no-header")
    else:
        source.notes.append(message)
    if len(node_counts) == 1 and node_counts[0] > n:
        source.notes.append(f"left out {counted(node_counts[0] - n, 'node')} without edges")
    if source.header:
        source.header = False  # this line was the header
    return Cells(rest[:, [any(column) for column in rest.T]], cells.lines[1:])


def graph_from_cells(
    source: Source, cells: Cells, options: GraphOptions, count_repeats: bool | None = None
) -> Graph:
    """Return the graph of an edge list whose header, if any, has already been taken."""
    if not len(cells.values):
        raise source.error("there is a header but no edges")
    names, values = cells.column_names(), cells.values
    found = edge_columns(names, values[:HEAD_EDGES], options.columns)
    end_cells = values[:, [found.first, found.second]]  # the ids of each edge's two nodes
    are_ends_stated = bool(options.columns) or is_edge_header(names)
    is_too_wide = len(names) > MAX_EDGE_LIST_WIDTH and not found.are_identified
    if not are_ends_stated and (_are_measurements(end_cells) or is_too_wide):
        raise source.error(
            "this looks like neither an edge list nor a square matrix. For a table, use `matr points`; for "
            "an edge list, name the two columns of ids with --columns; for a matrix between two kinds of "
            "node, pass --bipartite; for rows of neighbours, pass --adjacency-list; and give a table of "
            "nodes with --nodes"
        )
    ends, ids = pd.factorize(end_cells.ravel())
    ends = ends.reshape(-1, 2)
    if (blank := np.flatnonzero(ids == "")).size:
        is_complete = (ends != blank[0]).all(axis=1)
        source.warnings.append(
            f"{(~is_complete).sum():,} rows name only one node, first on line {cells.lines[~is_complete][0]}"
        )
        ids = np.delete(ids, blank[0])
        ends = (ends - (ends > blank[0]))[is_complete]  # the later ids have moved up by one
        cells = Cells(values[is_complete], cells.lines[is_complete])
    _warn_of_similar_ids(source, ids)
    weights = None
    if found.weight is not None and options.weighted:
        weights = _weights(source, cells, found.weight, names[found.weight])
    elif found.weight is not None:  # only their signs matter, so they need not be valid
        weight_cells = np.char.replace(cells.values[:, found.weight].astype(str), "−", "-")
        weights = np.nan_to_num(coerce_floats(weight_cells))
    if found.sign is not None:
        weights = with_signs(weights, as_signs("sign", cells.values[:, found.sign]))
    if found.layer is not None:  # the layers of a multilayer network are summed
        count_repeats = True
    end_names = names[found.first], names[found.second]
    graph = graph_from_ends(ids, ends, weights, end_names, options, count_repeats)
    add_column_notes(graph, names, found, options.weighted)
    return graph


def _are_measurements(cells: Array) -> bool:
    """Return whether most of the first values have a fractional part, and so cannot be node ids."""
    sample = cells[:200].ravel()
    fractions = [cell for cell in sample if is_number(cell) and re.search(r"[.,]\d*[1-9]", cell)]
    return len(fractions) > len(sample) / 2


def _warn_of_similar_ids(source: Source, ids: Array) -> None:
    """Warn if two ids differ only in case, Unicode form or a final ".0", since they become two nodes."""
    seen: dict[str, str] = {}
    for name in ids:
        plain = re.sub(r"\.0*$|e\+0+$", "", unicodedata.normalize("NFKC", name).casefold())
        if seen.setdefault(plain, name) != name:
            source.warnings.append(
                f"some ids look alike but count as two nodes, such as {seen[plain]!r} and {name!r}"
            )
            return


def _weights(source: Source, cells: Cells, col: int, name: str) -> Array:
    """Return a column of weights, with 1 and a warning where a weight is missing."""
    weights = to_floats(source, cells.values[:, [col]], cells.lines, [name])[:, 0]
    if (missing := np.isnan(weights)).any():
        source.warnings.append(
            f"{missing.sum():,} edges have no weight and get 1, first on line {cells.lines[missing][0]}"
        )
    return np.where(missing, 1, weights)


def _has_header(source: Source, cells: Cells, columns: list[str] | None) -> bool:
    """Return whether the first row is a header rather than an edge."""
    first, rest = [cell.lstrip("#") for cell in cells.values[0]], cells.values[1:]
    if is_edge_header(first) or (columns and not all(map(str.isdecimal, columns))) or not first[0]:
        return True
    if not len(rest):
        return False
    recurs = [(rest[:, :3] == cell).any() for cell in cells.values[0, :2]]
    if any(recurs) or any(map(is_number, first[:2])):
        return False
    if any(
        not is_number(cell) and not is_missing(cell) and mostly_numbers(column)
        for cell, column in zip(first, rest.T, strict=True)
    ):
        return True
    if len(first) > 2 and cells.values[0, 2] in rest[:, :3]:
        return False
    # Two names that never recur are either a header, such as `user_a,user_b`, or an isolated edge.
    stem = first[0][:-1]
    is_unlike_the_ids = len(stem) >= 3 and not rest[0, 0].startswith(stem)
    share_stem = stem == first[1][:-1]
    if is_unlike_the_ids and (share_stem or edge_columns(first, rest[:HEAD_EDGES]).are_identified):
        return True
    if len(rest) > 10:
        source.warnings.append(
            f"line {cells.lines[0]} was read as an edge between {first[0]!r} and {first[1]!r}; if it is a "
            "header, pass --header"
        )
    return False
