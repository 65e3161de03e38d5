"""Read the rows of one sheet of an xlsx workbook, through openpyxl."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from matr._utils.text import listed
from matr.io._numbers import StoredNumber
from matr.io._source import MAX_CELLS, Source
from matr.io.tables.comments import Row

MIN_CELLS_PER_ROW = 30  # a row counts as at least this many, since even an empty one takes time to read
MAX_COVER_ROWS = 50  # a first sheet with no more rows may be a title page or a list of the fields
DATA_SHEET_RATIO = 10  # a later sheet is read instead if it has this many times the cells


def sheet_rows(source: Source) -> Iterator[Row]:
    """Return the non-empty rows of the requested sheet, or of the first with data, padded to one width."""
    from openpyxl import load_workbook  # slow to import

    with source.parsing(), warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if source.sheet is not None and source.sheet not in sheets:
            raise source.error(f"there is no sheet {source.sheet!r}, only {listed(list(sheets))}")
        title, rows = "", list[Row]()
        for candidate in sheets if source.sheet is None else [source.sheet]:
            found = _rows_of(sheets[candidate], source)
            if _n_filled(found) > DATA_SHEET_RATIO * _n_filled(rows):
                title, rows = candidate, found
            if len(rows) > MAX_COVER_ROWS:
                break
    if len(sheets) > 1 and source.sheet is None:
        others = listed([other for other in sheets if other != title])
        source.warnings.append(f"only the sheet {title!r} was read; --sheet chooses one of {others}")
    width = max((len(row) for _, row in rows), default=0)
    source.check_limit(width * len(rows), MAX_CELLS, "cells")
    return ((line, row + [""] * (width - len(row))) for line, row in rows)


def _rows_of(sheet: Any, source: Source) -> list[Row]:
    sheet.reset_dimensions()  # the declared size may be wrong, or huge
    rows, count = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += max(len(values), MIN_CELLS_PER_ROW)
        source.check_limit(count, MAX_CELLS, "cells")
        if any(row := list(map(_as_text, values))):
            rows.append((line, row))
    return rows


def _n_filled(rows: list[Row]) -> int:
    return sum(bool(cell) for _, row in rows for cell in row)


def _as_text(value: object) -> str:
    if isinstance(value, float):  # a whole number reads the same under either decimal mark
        return StoredNumber(value)
    return "" if value is None else str(value).strip()
