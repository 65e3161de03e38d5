"""Read delimited text or a spreadsheet as a rectangular array of strings."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from matr._utils.matrices import Array
from matr.io._numbers import is_number
from matr.io._source import HEAD_LINES, MAX_CELLS, Source
from matr.io.formats.xlsx import sheet_rows
from matr.io.tables.comments import Row, has_comment_mark, without_comments
from matr.io.tables.headers import count_extra_header_rows, joined_names
from matr.io.tables.separators import text_rows

TOTALS = re.compile(r"(grand )?totals?:?|sum", re.I)  # the first cell of a row of totals
# The first cell of a row that follows the totals.
SUMMARY = re.compile(r"(average|mean|median|count|min|max)\w*:?", re.I)
MAX_FOOTER_ROWS = 5  # a row of totals is looked for only this close to the end


@dataclass
class Cells:
    """A table as a 2-D array of strings, with the line number of each row."""

    values: Array  # of str
    lines: Array
    names: list[str] | None = None  # None until a header is known

    def take_header(self, source: Source) -> None:
        """Make the first row the column names, and skip any rows of units or questions below it."""
        # A leading # only makes the header a comment, except in a name such as "# of orders".
        self.names = [re.sub(r"^#+(?! ?of\b)", "", name).strip() for name in self.values[0]]
        n_extra = count_extra_header_rows(self.values[1:HEAD_LINES])
        if n_extra:
            self.names = joined_names(self.names, self.values[1])
            source.warnings += [
                f"skipped line {line} as a row of units or questions" for line in self.lines[1 : 1 + n_extra]
            ]
        self.values, self.lines = self.values[1 + n_extra :], self.lines[1 + n_extra :]

    def column_names(self) -> list[str]:
        """Return the names in the header, or "1", "2" and so on if there is none."""
        return self.names or [str(number + 1) for number in range(self.values.shape[1])]


def read_cells(source: Source, short_rows: bool = False) -> Cells:
    """Return the cells of a text file or a sheet, without comments, titles, totals and empty columns.

    With `short_rows`, a row may have fewer cells than the table, and is padded with empty ones.
    """
    try:
        rows = sheet_rows(source) if source.format == "xlsx" else text_rows(source)
        return _rectangle(source, rows, short_rows)
    except csv.Error as error:
        raise source.error(f"cannot be split into columns ({error}); is a quote left open?") from None


def _rectangle(source: Source, rows: Iterator[Row], short_rows: bool) -> Cells:
    """Return the rows as `Cells` of the commonest width, after removing comments and titles."""
    sample = list(islice(rows, HEAD_LINES))
    data_rows = [row for _, row in sample if not has_comment_mark(row)] or [row for _, row in sample]
    if not data_rows:
        raise source.error("the file has no data")
    width = Counter(map(len, reversed(data_rows))).most_common(1)[0][0]  # on a tie, later rows win
    n_filled = Counter(sum(map(bool, row)) for row in data_rows).most_common(1)[0][0]
    if short_rows and width == 2 and any(len(row) == 3 and is_number(row[2]) for row in data_rows):
        width = 3  # an edge list in which only some edges have a weight

    rows = without_comments(source, chain(sample, rows), sample, width)
    if not (sample := list(islice(rows, HEAD_LINES))):
        raise source.error("the file has no data")
    while len(sample) > 1 and _is_title(sample[0][1], sample[1][1], width, n_filled):
        source.notes.append(f"skipped line {sample.pop(0)[0]} as a title")
    if (len(sample[0][1]) == width - 1 and not short_rows) or _lacks_corner_cell(sample, width):
        sample[0][1].insert(0, "")  # R writes no heading above the row names
    return _collect_cells(source, chain(sample, rows), width, short_rows)


def _lacks_corner_cell(sample: list[Row], width: int) -> bool:
    """Return whether the first row is a header with no cell above the column of row names."""
    return (
        len(sample[0][1]) == width - 1 > 1
        and not any(map(is_number, sample[0][1]))
        and len(sample) > 1
        and sample[1][1][0] in ("1", sample[0][1][0])
    )


def _is_title(row: list[str], following: list[str], width: int, n_filled: int) -> bool:
    """Return whether the row is a title above a table of this `width`.

    `following` is the next row, and `n_filled` is the usual number of non-empty cells in a row.
    """
    filled = [cell for cell in row if cell]
    if all(map(is_number, filled)):
        return False
    if len(filled) == 1 and n_filled > 1:
        return not (len(row) == 2 and not row[0])  # ",x" is the header of an index and one column
    if len(row) == width - 1:  # a header with no cell above the row names, unless a full header follows
        return len(following) == width and not any(map(is_number, following))
    return len(row) < width or any(row[width:])


def _collect_cells(source: Source, rows: Iterable[Row], width: int, short_rows: bool) -> Cells:
    """Return the rows as `Cells`, after checking their width and dropping totals and empty columns."""
    flat: list[str] = []
    lines = array("q")
    interned: dict[str, str] = {}  # an edge list repeats its ids, so sharing the strings saves memory
    for line, row in rows:
        if len(row) != width:
            if any(row[width:]) or (len(row) < width and not short_rows):
                raise source.error(
                    f"expected {width} columns but found {len(row)}; "
                    f"if the separator is not {source.sep or ','!r}, pass --sep",
                    line,
                )
            row = (row + [""] * width)[:width]
        flat += map(interned.setdefault, row, row) if short_rows and source.format == "text" else row
        lines.append(line)
        source.check_limit(len(flat), MAX_CELLS, "cells")
    values = np.array(flat, dtype=object).reshape(-1, width)
    for i in range(max(len(lines) - MAX_FOOTER_ROWS, 2), len(lines)):
        are_footers = all(SUMMARY.fullmatch(row[0]) or not any(row[1:]) for row in values[i + 1 :])
        if TOTALS.fullmatch(values[i, 0]) and are_footers and values[i, 0] not in values[:i]:
            below = ", and the lines below it" if i + 1 < len(lines) else ""
            source.warnings.append(f"skipped line {lines[i]} as a row of totals{below}")
            values, lines = values[:i], lines[:i]
            break
    return Cells(values[:, [any(column) for column in values.T]], np.array(lines))
