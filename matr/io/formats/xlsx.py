"""The rows of a workbook's first sheet that has any."""

import io
import warnings
from collections.abc import Iterator

from matr.io._numbers import StoredNumber
from matr.io._source import MAX_CELLS, Source

LEAST_CELLS = 30  # that a row counts for, as even an empty one takes time


def sheet_rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    from openpyxl import load_workbook  # slow to import

    with source.parsing(), warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        rows = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the declared size may be wrong, or huge
            count = 0
            for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                count += max(len(values), LEAST_CELLS)
                source.limit(count, MAX_CELLS, "cells")
                if any(row := list(map(_as_text, values))):
                    rows.append((line, row))
            if rows:
                break
    if len(book.worksheets) > 1:
        source.warnings.append(f"only the sheet {sheet.title!r} was read")
    width = max((len(row) for _, row in rows), default=0)
    source.limit(width * len(rows), MAX_CELLS, "cells")
    return ((line, row + [""] * (width - len(row))) for line, row in rows)


def _as_text(value: object) -> str:
    if isinstance(value, float):  # a whole number reads the same under either decimal mark
        return StoredNumber(value)
    return "" if value is None else str(value).strip()
