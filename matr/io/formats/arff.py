"""Read Weka's ARFF, dense or sparse. scipy's reader lacks strings, escapes, weights and sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, narrow_indices
from matr.io._numbers import is_missing, is_number, stored_text, to_floats
from matr.io._source import MAX_CELLS, Source
from matr.io.formats.delimited import points_from_cells
from matr.io.tables.assemble import points_from_roles
from matr.io.tables.cells import Cells
from matr.io.tables.columns import ColumnOptions, choose_roles
from matr.io.tables.kinds import ALL_ROWS, Storage, Table
from matr.io.tables.points import Points

# A quoted string, a comment, a brace or comma, a bare word, or a quote that is never closed.
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|%.*|[{},]|[^\s{},'"%][^\s{},%]*|['"]""")
ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
Line = tuple[int, list[str]]  # a line's number, and its tokens


def read_points(source: Source, options: ColumnOptions) -> Points:
    source.decimal = "."
    lines = _lines(source)
    names, defaults, are_numeric = _attributes(source, lines)
    rows = [(line, _without_weight(source, tokens)) for line, tokens in lines]
    if not rows:
        raise source.error("the file has no data")
    if rows[0][1][:1] == ["{"]:
        return _from_sparse_rows(source, rows, names, defaults, options)
    source.check_limit(len(rows) * len(names), MAX_CELLS, "cells")
    values = np.empty((len(rows), len(names)), dtype=object)
    for i, (line, tokens) in enumerate(rows):
        if len(row := _values(tokens)) != len(names):
            raise source.error(f"expected {len(names)} values but found {len(row)}", line)
        values[i] = row
    for col in np.flatnonzero(are_numeric):  # programs write NaN and NA there, against the format
        values[:, col] = [cell.strip() for cell in values[:, col]]
    return points_from_cells(source, Cells(values, np.array([line for line, _ in rows]), names), options)


def _lines(source: Source) -> Iterator[Line]:
    """Yield each line that has tokens, without its comment."""
    for line, text in enumerate(source.text.split("\n"), 1):
        tokens = _TOKEN.findall(text)
        if tokens and tokens[-1].startswith("%"):
            tokens.pop()
        if "'" in tokens or '"' in tokens:
            raise source.error("a quote is left open", line)
        if tokens:
            yield line, tokens


def _unquoted(token: str) -> str:
    """Return a token's text. Only a bare question mark is missing, and a word such as NA is not."""
    if token[0] in "'\"":
        return stored_text(re.sub(r"\\(.)", lambda found: ESCAPES.get(found[1], found[1]), token[1:-1]))
    return "" if token == "?" else stored_text(token)


def _values(tokens: list[str]) -> list[str]:
    """Return a row's values, which are separated by commas or else by spaces.

    Between commas, several words make one value, since some programs leave out the quotes.
    """
    if "," not in tokens:
        return list(map(_unquoted, tokens))
    values = [""]
    for token in tokens:
        if token == ",":
            values.append("")
        else:
            values[-1] = f"{values[-1]} {_unquoted(token)}" if values[-1] else _unquoted(token)
    return values[:-1] if tokens[-1] == "," else values


def _attributes(source: Source, lines: Iterator[Line]) -> tuple[list[str], list[str], list[bool]]:
    """Read the header. Return each attribute's name, its default in a sparse row, and if it is numeric."""
    names: list[str] = []
    defaults, are_numeric = list[str](), list[bool]()
    for line, (keyword, *rest) in lines:
        if keyword.lower() == "@data":
            if not names:
                break
            return names, defaults, are_numeric
        if keyword.lower() == "@attribute":
            if len(rest) < 2:
                raise source.error("an @attribute needs a name and a type", line)
            if rest[1].lower() == "relational":
                raise source.error("relational attributes hold tables of their own; flatten them", line)
            names.append(_unquoted(rest[0]))
            are_numeric.append(rest[1].lower().startswith(("numeric", "real", "integer")))
            if rest[1] == "{" and len(rest) > 2:
                defaults.append(_unquoted(rest[2]))
            else:
                defaults.append("0" if are_numeric[-1] else "")
    raise source.error("this ARFF file has no @data line after its attributes")


def _without_weight(source: Source, tokens: list[str]) -> list[str]:
    """Return a row's tokens without the weight, such as {0.5}, that may end it."""
    if len(tokens) <= 3 or (tokens[-3], tokens[-1]) != ("{", "}"):
        return tokens
    warning = "the rows' weights were ignored: each row counts once"
    if warning not in source.warnings:
        source.warnings.append(warning)
    return tokens[:-4] if tokens[-4] == "," else tokens[:-3]


def _from_sparse_rows(
    source: Source, rows: list[Line], names: list[str], defaults: list[str], options: ColumnOptions
) -> Points:
    """Return the `Points` of rows written as {index value, ...}, with a sparse `X`."""
    if options.transpose:
        raise source.error("sparse ARFF has its attributes in columns; leave out --transpose")
    columns: list[dict[int, str]] = [{} for _ in names]
    for row, (line, tokens) in enumerate(rows):
        pairs = [token for token in tokens[1:-1] if token != ","]
        is_valid = tokens[:1] + tokens[-1:] == ["{", "}"] and len(pairs) % 2 == 0
        if not is_valid or not all(col.isdecimal() and float(col) < len(names) for col in pairs[::2]):
            raise source.error("a sparse row is {index value, …}, with indices from 0", line)
        for index, value in zip(pairs[::2], pairs[1::2], strict=True):
            columns[int(index)][row] = _unquoted(value)

    table = _SparseTable(names, columns, defaults, len(rows))
    roles = choose_roles(table, options)  # which columns are features, and which one holds the ids
    lines = np.array([line for line, _ in rows])
    parts = [sparse.csc_array((len(rows), 0))]
    for col in roles.numbers:
        omits_zeros = defaults[col] == "0"
        filled_rows = np.array(list(columns[col]), dtype=int) if omits_zeros else np.arange(len(rows))
        cells = np.array([columns[col].get(row, defaults[col]) for row in filled_rows.tolist()], dtype=object)
        numbers = to_floats(source, cells.reshape(-1, 1), lines[filled_rows], [names[col]])[:, 0]
        parts.append(sparse.csc_array((numbers, filled_rows, [0, len(filled_rows)]), (len(rows), 1)))
    ids = np.arange(len(rows)) if roles.id is None else table.text(roles.id)
    X = narrow_indices(sparse.hstack(parts, format="csr"))
    if np.isnan(X.data).any():  # only a dense table can have missing values
        source.check_limit(X.shape[0] * X.shape[1], MAX_CELLS, "cells")
        X = X.toarray()
    points = points_from_roles(X, ids, table, roles, options)
    if options.truth in names:
        points.attributes[options.truth] = table.text(names.index(options.truth))
    return points


@dataclass
class _SparseTable(Table):
    """The rows of a sparse ARFF file as a `Table`. Each column maps row numbers to the values given."""

    names: list[str]
    columns: list[dict[int, str]]
    defaults: list[str]
    n_rows: int

    def storage(self, col: int) -> Storage:
        is_numeric = is_number(self.defaults[col]) and all(
            is_number(cell) or is_missing(cell) for cell in self.columns[col].values()
        )
        return Storage.NUMBERS if is_numeric else Storage.TEXT

    def text(self, col: int, rows: Array | slice = ALL_ROWS) -> Array:
        column = np.full(self.n_rows, self.defaults[col], dtype=object)
        column[list(self.columns[col])] = list(self.columns[col].values())
        return column[rows]
