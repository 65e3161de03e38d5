"""Delimited text or a spreadsheet as a table of points."""

import re
from dataclasses import replace

import numpy as np

from matr._matrices import Array
from matr.io._names import is_id_name, position
from matr.io._numbers import is_missing, is_number, mostly_numbers, rough_floats, to_floats
from matr.io._source import Source
from matr.io.graphs.edge_columns import is_edge_header
from matr.io.tables.cells import Cells, read_cells
from matr.io.tables.columns import WIDE, Choice, Kind, are_levels, choose_roles, columns_to_transpose, spread
from matr.io.tables.points import Points, points_from_roles

FEATURE_NAMES = re.compile(r"gene|entrez|probe|feature|otu|term|word", re.I)
VECTOR = re.compile(r"\[[-+\d.e,\s]{20,}\]")


class CellTable:
    def __init__(self, cells: Cells) -> None:
        self.names, self.values = cells.column_names(), cells.values
        self.kinds = [
            Kind.NUMBERS if mostly_numbers(column) and not are_levels(column) else Kind.TEXT
            for column in self.values.T
        ]

    def kind(self, at: int) -> Kind:
        return self.kinds[at]

    def text(self, at: int, n_rows: int | None = None) -> Array:
        return self.values[:n_rows, at]


def read_points(source: Source, choice: Choice) -> Points:
    cells = read_cells(source)
    if _has_header(source, cells, choice) if source.header is None else source.header:
        cells.take_header(source)
    if not len(cells.values):
        raise source.error("there is a header but no rows")
    names = cells.column_names()
    lists_edges = len(names) <= WIDE and is_edge_header(names)  # 'source' and 'target' are words too
    if lists_edges and not (choice.columns or choice.drop or choice.transpose):
        raise source.error("this is an edge list, not a table of points; use `matr graph`, or name --columns")
    return points_from_cells(source, *_with_vectors_spread(cells, choice))


def points_from_cells(source: Source, cells: Cells, choice: Choice) -> Points:
    has_names, lines = cells.names is not None, cells.lines[:, None]
    if choice.transpose:
        cells, lines, has_names, choice = _transposed(source, cells, choice)
    table = CellTable(cells)
    is_numbered = cells.names is None and len(table.names) > 1 and _counts_rows(table.text(0))
    if is_numbered and not choice.columns and choice.id is None:
        choice = replace(choice, id=table.names[0])
    roles = choose_roles(table, choice)
    lines = np.broadcast_to(lines, cells.values.shape)[:, roles.numbers]
    X = to_floats(source, cells.values[:, roles.numbers], lines, [table.names[at] for at in roles.numbers])
    ids = np.arange(len(X)) if roles.id is None else table.text(roles.id)
    points = points_from_roles(X, ids, table, roles, choice)
    points.attributes, points.has_names = dict(zip(table.names, cells.values.T, strict=True)), has_names
    return points


def _transposed(source: Source, cells: Cells, choice: Choice) -> tuple[Cells, Array, bool, Choice]:
    """The cells with the old header as a first column of ids; each column's line; whether they have names."""
    names, values = cells.column_names(), cells.values
    key = position(choice.id, names) if choice.id else None
    if key is None and (is_id_name(names[0]) or not mostly_numbers(values[:, 0]) or _number_the_rows(cells)):
        key = 0
    kept, choice, notes = columns_to_transpose(names, key, lambda at: mostly_numbers(values[:, at]), choice)
    source.notes += notes
    ids = [names[at] for at in kept] if cells.names else list(map(str, range(len(kept))))
    features = [str(row + 1) for row in range(len(values))] if key is None else list(values[:, key])
    turned = Cells(
        np.c_[np.array(ids, dtype=object), values[:, kept].T], np.arange(len(kept)), ["", *features]
    )
    return turned, np.r_[0, cells.lines][None, :], key is not None, replace(choice, id="")


def _number_the_rows(cells: Cells) -> bool:
    """Whether the first column holds ids such as Entrez's: whole numbers that never repeat."""
    if cells.names is None or len(cells.names) < 2:
        return False
    first, second = (
        len(set(column)) == len(column) and all(map(str.isdecimal, column)) for column in cells.values.T[:2]
    )
    is_named_so = FEATURE_NAMES.search(cells.names[0]) is not None
    stands_out = len(cells.values) > 20 and not second
    return first and (is_named_so or stands_out)


def _with_vectors_spread(cells: Cells, choice: Choice) -> tuple[Cells, Choice]:
    """A column of lists such as [0.1, 0.2], as pandas saves embeddings, becomes NAME[0], NAME[1], …"""
    names, values = cells.column_names(), cells.values
    for at in reversed([at for at, cell in enumerate(values[0]) if VECTOR.fullmatch(cell)]):
        vectors = [cell.strip("[]").replace(",", " ").split() for cell in values[:, at]]
        if names[at] not in (choice.drop or []) and len(set(map(len, vectors))) == 1:
            parts, choice = spread(names[at], len(vectors[0]), choice)
            names = [*names[:at], *parts, *names[at + 1 :]]
            values = np.c_[values[:, :at], np.array(vectors, dtype=object), values[:, at + 1 :]]
            cells = Cells(values, cells.lines, names)
    return cells, choice


def _counts_rows(column: Array) -> bool:
    return len(column) > 5 and any(list(column) == list(map(str, range(s, s + len(column)))) for s in (0, 1))


def _has_header(source: Source, cells: Cells, choice: Choice) -> bool:
    first, rest = cells.values[0], cells.values[1:]
    if any(name in first and not name.isdecimal() for name in [choice.id or "0", *(choice.drop or [])]):
        return True
    if _heads_a_square(first, rest):
        return True
    if not len(rest) or (is_id_name(first[0].lstrip("#")) and first[0]):
        return not all(map(is_number, first))
    above_numbers = [
        cell for cell, column in zip(first, rest.T, strict=True) if mostly_numbers(column) and cell
    ]
    if not above_numbers:
        return _heads_text(source, cells)
    words = sum(not is_number(cell) and not is_missing(cell) for cell in above_numbers)
    if 2 * words >= len(above_numbers):
        return True
    # Columns named 0, 1, 2 by pandas, or after years. Small whole numbers could also be data.
    if len(above_numbers) < 2 or not all(cell.isdecimal() for cell in above_numbers):
        return False
    consecutive = (np.diff([int(cell) for cell in above_numbers]) == 1).all()
    all_whole = all(cell.lstrip("-").isdecimal() for cell in rest[:50, -1])
    return bool(consecutive and (not all_whole or not first[0] or len(above_numbers) > 5))


def _heads_a_square(first: Array, rest: Array) -> bool:
    """Whether a row names a matrix of distances: it returns at the side, or the diagonal below is 0."""
    if len(rest) < 3 or len(set(first)) < len(first):
        return False
    if len(rest) == len(first):
        return not rough_floats(rest.diagonal()).any()
    return not is_number(first[0]) and len(rest) == len(first) - 1 and set(first[1:]) == set(rest[:, 0])


def _heads_text(source: Source, cells: Cells) -> bool:
    """Above categories, a header is a row of words that do not come back."""
    first, rest = cells.values[0], cells.values[1:]
    recurs = [cell in column for cell, column in zip(first, rest.T, strict=True) if cell]
    if 2 * sum(recurs) <= len(recurs):
        return True
    source.notes.append(
        f"read line {cells.lines[0]} as a row, as its values recur; --header makes it the header"
    )
    return False
