"""The rows of one sheet of a workbook."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from matr._text import listed
from matr.io._numbers import StoredNumber
from matr.io._source import MAX_CELLS, Source
from matr.io.tables.comments import Row

LEAST_CELLS = 30  # that a row counts for, as even an empty one takes time
COVER_ROWS = 50  # a first sheet with no more may be a title page or a list of the fields
LARGER = 10  # times its cells, in a later sheet that is then the data


def sheet_rows(source: Source) -> Iterator[Row]:
    from openpyxl import load_workbook  # slow to import

    with source.parsing(), warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if source.sheet is not None and source.sheet not in sheets:
            raise source.error(f"there is no sheet {source.sheet!r}, only {listed(list(sheets))}")
        title, rows = "", list[Row]()
        for candidate in sheets if source.sheet is None else [source.sheet]:
            found = _rows_of(sheets[candidate], source)
            if _n_filled(found) > LARGER * _n_filled(rows):
                title, rows = candidate, found
            if len(rows) > COVER_ROWS:
                break
    if len(sheets) > 1 and source.sheet is None:
        others = listed([other for other in sheets if other != title])
        source.warnings.append(f"only the sheet {title!r} was read; --sheet chooses one of {others}")
    width = max((len(row) for _, row in rows), default=0)
    source.limit(width * len(rows), MAX_CELLS, "cells")
    return ((line, row + [""] * (width - len(row))) for line, row in rows)


def _rows_of(sheet: Any, source: Source) -> list[Row]:
    sheet.reset_dimensions()  # the declared size may be wrong, or huge
    rows, count = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += max(len(values), LEAST_CELLS)
        source.limit(count, MAX_CELLS, "cells")
        if any(row := list(map(_as_text, values))):
            rows.append((line, row))
    return rows


def _n_filled(rows: list[Row]) -> int:
    return sum(bool(cell) for _, row in rows for cell in row)


def _as_text(value: object) -> str:
    if isinstance(value, float):  # a whole number reads the same under either decimal mark
        return StoredNumber(value)
    return "" if value is None else str(value).strip()
