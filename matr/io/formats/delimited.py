"""Read delimited text or a spreadsheet as a table of points."""

import re
from dataclasses import replace

import numpy as np

from matr._utils.matrices import Array
from matr.io._names import column_index, is_id_name
from matr.io._numbers import mostly_numbers, to_floats
from matr.io._source import Source
from matr.io.graphs.edge_headers import is_edge_header
from matr.io.tables.assemble import points_from_roles
from matr.io.tables.cells import Cells, read_cells
from matr.io.tables.columns import ColumnOptions, choose_roles, columns_to_transpose
from matr.io.tables.expand import expand_columns
from matr.io.tables.headers import is_header
from matr.io.tables.kinds import ALL_ROWS, MAX_NARROW_COLUMNS, Storage, Table, is_mixed_scale
from matr.io.tables.missing import word_codes
from matr.io.tables.points import Points

# The name of a first column that identifies features, in a table that is to be transposed.
FEATURE_NAMES = re.compile(r"gene|entrez|probe|feature|otu|term|word", re.I)
# A vector in one cell, as pandas saves an embedding. The minimum length excludes intervals such as [0, 1].
VECTOR = re.compile(r"\[[-+\d.e,\s]{20,}\]")


class CellTable(Table):
    def __init__(self, cells: Cells) -> None:
        self.names, self.values, self.n_rows = cells.column_names(), cells.values, len(cells.values)
        self.are_numbers = [mostly_numbers(column) and not is_mixed_scale(column) for column in self.values.T]

    def storage(self, col: int) -> Storage:
        return Storage.NUMBERS if self.are_numbers[col] else Storage.TEXT

    def text(self, col: int, rows: Array | slice = ALL_ROWS) -> Array:
        return self.values[rows, col]


def read_points(source: Source, options: ColumnOptions) -> Points:
    cells = read_cells(source)
    for word in word_codes(options.missing):
        cells.values[1:][cells.values[1:] == word] = ""
    if _has_header(source, cells, options) if source.header is None else source.header:
        cells.take_header(source)
    if not len(cells.values):
        raise source.error("there is a header but no rows")
    names = cells.column_names()
    # In a wide table of word counts, "source" and "target" may be words of the vocabulary.
    is_edge_list = len(names) <= MAX_NARROW_COLUMNS and is_edge_header(names)
    if is_edge_list and not (options.columns or options.drop or options.transpose):
        raise source.error("this is an edge list, not a table of points; use `matr graph`, or name --columns")
    return points_from_cells(source, *_expanded(source, cells, options))


def points_from_cells(source: Source, cells: Cells, options: ColumnOptions) -> Points:
    """Return the `Points` of cells whose header, if any, has already been taken."""
    has_names, lines = cells.names is not None, cells.lines[:, None]
    if options.transpose:
        cells, lines, has_names, options = _transposed(source, cells, options)
    table = CellTable(cells)
    roles = choose_roles(table, options)  # which columns are features, and which one holds the ids
    lines = np.broadcast_to(lines, cells.values.shape)[:, roles.numbers]
    X = to_floats(source, cells.values[:, roles.numbers], lines, [table.names[col] for col in roles.numbers])
    ids = np.arange(len(X)) if roles.id is None else table.text(roles.id)
    points = points_from_roles(X, ids, table, roles, options)
    points.attributes, points.has_names = dict(zip(table.names, cells.values.T, strict=True)), has_names
    return points


def _transposed(
    source: Source, cells: Cells, options: ColumnOptions
) -> tuple[Cells, Array, bool, ColumnOptions]:
    """Return the transposed cells, each column's line number, whether they have names, and the new options.

    The old header becomes a first column of ids, whose name is "".
    """
    names, values = cells.column_names(), cells.values
    name_col = None  # the column that holds the features' names
    if options.id:
        name_col = column_index(options.id, names)
    elif is_id_name(names[0]) or not mostly_numbers(values[:, 0]) or _starts_with_numeric_ids(cells):
        name_col = 0
    kept, options, notes = columns_to_transpose(
        names, name_col, lambda col: mostly_numbers(values[:, col]), options
    )
    source.notes += notes
    ids = [names[col] for col in kept] if cells.names else list(map(str, range(len(kept))))
    features = [str(row + 1) for row in range(len(values))] if name_col is None else list(values[:, name_col])
    new_values = np.c_[np.array(ids, dtype=object), values[:, kept].T]
    transposed = Cells(new_values, np.arange(len(kept)), ["", *features])
    return transposed, np.r_[0, cells.lines][None, :], name_col is not None, replace(options, id="")


def _starts_with_numeric_ids(cells: Cells) -> bool:
    """Return whether the first column holds unique whole numbers that identify features, as Entrez ids do."""
    if cells.names is None or len(cells.names) < 2:
        return False
    first_has_ids, second_has_ids = (
        len(set(column)) == len(column) and all(map(str.isdecimal, column)) for column in cells.values.T[:2]
    )
    is_named_like_features = FEATURE_NAMES.search(cells.names[0]) is not None
    is_unlike_second = len(cells.values) > 20 and not second_has_ids
    return first_has_ids and (is_named_like_features or is_unlike_second)


def _expanded(source: Source, cells: Cells, options: ColumnOptions) -> tuple[Cells, ColumnOptions]:
    """Return the cells with their vectors and multiple-choice answers expanded, and the updated `options`."""
    names, values = cells.column_names(), cells.values

    def vectors_in(col: int) -> Array | None:
        if not VECTOR.fullmatch(values[0, col]):
            return None
        vectors = [cell.strip("[]").replace(",", " ").split() for cell in values[:, col]]
        return np.array(vectors, object) if len(set(map(len, vectors))) == 1 else None

    def answers_in(col: int) -> Array | None:
        is_ruled_out = options.transpose or source.decimal == "," or VECTOR.fullmatch(values[0, col])
        return None if is_ruled_out else values[:, col]

    expanded, options = expand_columns(dict(enumerate(names)), vectors_in, answers_in, options, source.notes)
    for col, new in expanded.items():
        names = [*names[:col], *new, *names[col + 1 :]]
        values = np.column_stack([values[:, :col], *new.values(), values[:, col + 1 :]])
    return (Cells(values, cells.lines, names) if expanded else cells), options


def _has_header(source: Source, cells: Cells, options: ColumnOptions) -> bool:
    first, rest = cells.values[0], cells.values[1:]
    # If the user refers to a column by a cell of the first row, that row is the header.
    given_names = [options.id or "0", *(options.drop or []), *options.types]
    if any(name in first and not name.isdecimal() for name in given_names):
        return True
    if (found := is_header(first, rest)) is not None:
        return found
    # Without numeric columns, the first row is a header if at most half of its cells recur in their columns.
    recurs = [cell in column for cell, column in zip(first, rest.T, strict=True) if cell]
    if 2 * sum(recurs) <= len(recurs):
        return True
    source.notes.append(
        f"read line {cells.lines[0]} as a row, as its values recur; --header makes it the header"
    )
    return False
