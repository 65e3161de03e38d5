"""Delimited text and spreadsheets as a rectangle of strings, each row with its line number."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from matr._matrices import Array
from matr.io._numbers import is_number
from matr.io._source import MAX_CELLS, Source
from matr.io.formats.xlsx import sheet_rows
from matr.io.tables.comments import MARKS, Row, is_marked, without_comments
from matr.io.tables.headers import joined_names, n_extra_rows

SEPARATORS = ("\t", ";", "|", ",", " ", ":")  # on a tie the first wins: the later ones occur inside values
SAMPLE = 200
TOTALS = re.compile(r"(grand )?totals?:?|sum", re.I)
SUMMARY = re.compile(r"(average|mean|median|count|min|max)\w*:?", re.I)
FOOTER_ROWS = 5
_REMARK = re.compile(r"^[ \t]*[#%]+(?:[ \t].*)?$", re.M)


@dataclass
class Cells:
    values: Array  # of str
    lines: Array
    names: list[str] | None = None  # None until a header is known

    def take_header(self, source: Source) -> None:
        self.names = [re.sub(r"^#+(?! ?of\b)", "", name).strip() for name in self.values[0]]
        n_extra = n_extra_rows(self.values[1:SAMPLE])
        if n_extra:
            self.names = joined_names(self.names, self.values[1])
            source.warnings += [
                f"skipped line {line} as a row of units or questions" for line in self.lines[1 : 1 + n_extra]
            ]
        self.values, self.lines = self.values[1 + n_extra :], self.lines[1 + n_extra :]

    def column_names(self) -> list[str]:
        return self.names or [str(number + 1) for number in range(self.values.shape[1])]


def read_cells(source: Source, short_rows: bool = False) -> Cells:
    """With `short_rows`, a row may end early, and is filled with empty cells."""
    try:
        rows = sheet_rows(source) if source.format == "xlsx" else _text_rows(source)
        return _rectangle(source, rows, short_rows)
    except csv.Error as error:
        raise source.error(f"cannot be split into columns ({error}); is a quote left open?") from None


def _split(lines: Iterable[str], sep: str) -> Iterator[Row]:
    if sep == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=sep, skipinitialspace=True)
    last = 0
    for row in reader:
        row = [cell.strip() for cell in row]
        if any(row):
            yield last + 1, row
        last = reader.line_num


def _text_rows(source: Source) -> Iterator[Row]:
    text = source.text
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's own marker
        source.sep, text = source.sep or hint[1], text[hint.end() - 1 :]
    if any(marker in text for marker in ("#", "//", "```")):
        text = re.sub(r"^[ \t]*(?://|```\w*)(?:[ \t].*)?$", "", text, flags=re.M)
        text = re.sub(r'(?<=\d)[ \t]+#[ \t][^"\n,;]*$', "", text, flags=re.M)
    lines = (line for line in io.StringIO(text[:20_000_000]) if line.strip())
    sample = list(islice((line for line in lines if not line.lstrip().startswith(MARKS)), SAMPLE))
    if len(sample) < 2:  # the marks belong to the ids
        sample = list(islice(filter(str.strip, io.StringIO(text[:20_000_000])), SAMPLE))
    if sum(line.strip().partition(";")[1:] == (";", "") for line in sample) >= max(len(sample) - 1, 1):
        text = re.sub(r";[ \t]*$", "", text, flags=re.M)  # it ends the lines, and separates nothing
        sample = [line.rstrip("; \t\n") + "\n" for line in sample]
    source.sep = sep = source.sep or _sniff(sample)
    if any(mark in text for mark in MARKS):
        is_spaced = any(f"{sep} " in line for line in sample)
        text = _REMARK.sub(lambda found: _unless_prose(found[0], sep, is_spaced), text)
    return _split(io.StringIO(text), sep)


def _unless_prose(line: str, sep: str, is_spaced: bool) -> str:
    """A marked line that may be a row or a header stays, for `without_comments` to judge."""
    if sep == " ":  # any sentence has cells then, so only a header such as numpy.savetxt's stays
        return re.sub(r"^\s*#\s+", "#", line) if "id" in line.lower().split() else ""
    is_prose = sep not in line.strip() or line.count('"') % 2 or (f"{sep} " in line and not is_spaced)
    return "" if is_prose else line


def _sniff(sample: list[str]) -> str:
    sample = [re.sub(r'(?<!\w)"[^"]*"(?!\w)', "text", line) for line in sample]  # quotes hide separators

    def consistency(sep: str) -> float:
        rows = [row for _, row in _split(sample, sep)]
        if sep == "," and _cuts_decimals(rows):
            return 0
        split = np.mean([len(row) > 1 for row in rows]) if rows else 0
        if split < 0.5:
            return 0
        # Rows of a weighted edge list may lack a weight, so any split counts for something.
        return 0.6 * split + 0.4 * Counter(map(len, rows)).most_common(1)[0][1] / len(rows)

    scores = {sep: consistency(sep) for sep in SEPARATORS}
    best = max(scores.values())
    # A title line may hold commas or spaces and no true separator, so near enough is a tie.
    return next(sep for sep, score in scores.items() if score >= best - max(0.1, 2 / max(len(sample), 5)))


def _cuts_decimals(rows: list[list[str]]) -> bool:
    """Split at its commas, "1,5 2,5" has the cell "5 2"."""
    return sum(bool(re.fullmatch(r"\d+ +-?\d+", cell)) for row in rows for cell in row) >= len(rows) / 2


def _rectangle(source: Source, rows: Iterator[Row], short_rows: bool) -> Cells:
    sample = list(islice(rows, SAMPLE))
    plain = [row for _, row in sample if not is_marked(row)] or [row for _, row in sample]
    if not plain:
        raise source.error("the file has no data")
    width = Counter(map(len, reversed(plain))).most_common(1)[0][0]
    filled = Counter(sum(map(bool, row)) for row in plain).most_common(1)[0][0]
    if short_rows and width == 2 and any(len(row) == 3 and is_number(row[2]) for row in plain):
        width = 3

    rows = without_comments(source, chain(sample, rows), sample, width)
    if not (sample := list(islice(rows, SAMPLE))):
        raise source.error("the file has no data")
    while len(sample) > 1 and _is_title(sample[0][1], sample[1][1], width, filled):
        source.notes.append(f"skipped line {sample.pop(0)[0]} as a title")
    if (len(sample[0][1]) == width - 1 and not short_rows) or _lacks_corner(sample, width):
        sample[0][1].insert(0, "")  # R writes no heading above the row names
    return _gather(source, chain(sample, rows), width, short_rows)


def _lacks_corner(sample: list[Row], width: int) -> bool:
    return (
        len(sample[0][1]) == width - 1 > 1
        and not any(map(is_number, sample[0][1]))
        and len(sample) > 1
        and sample[1][1][0] in ("1", sample[0][1][0])
    )


def _is_title(row: list[str], following: list[str], width: int, filled: int) -> bool:
    words = [cell for cell in row if cell]
    if all(map(is_number, words)):
        return False
    if len(words) == 1 and filled > 1:
        return not (len(row) == 2 and not row[0])  # ",x" heads a row index and one column
    if len(row) == width - 1:  # a header without its corner, unless a full header follows
        return len(following) == width and not any(map(is_number, following))
    return len(row) != width and any(row[width:] or [len(row) < width])


def _gather(source: Source, rows: Iterable[Row], width: int, short_rows: bool) -> Cells:
    flat: list[str] = []
    lines = array("q")
    names: dict[str, str] = {}  # an edge list repeats its ids, and one copy of each will do
    for line, row in rows:
        if len(row) != width:
            if any(row[width:]) or (len(row) < width and not short_rows):
                raise source.error(
                    f"expected {width} columns but found {len(row)}; "
                    f"if the separator is not {source.sep or ','!r}, pass --sep",
                    line,
                )
            row = (row + [""] * width)[:width]
        flat += map(names.setdefault, row, row) if short_rows and source.format == "text" else row
        lines.append(line)
        source.limit(len(flat), MAX_CELLS, "cells")
    if not lines:
        raise source.error("the file has no data")
    values = np.array(flat, dtype=object).reshape(-1, width)
    for at in range(max(len(lines) - FOOTER_ROWS, 2), len(lines)):
        are_footers = all(SUMMARY.fullmatch(row[0]) or not any(row[1:]) for row in values[at + 1 :])
        if TOTALS.fullmatch(values[at, 0]) and are_footers and values[at, 0] not in values[:at]:
            below = ", and the lines below it" if at + 1 < len(lines) else ""
            source.warnings.append(f"skipped line {lines[at]} as a row of totals{below}")
            values, lines = values[:at], lines[:at]
            break
    return Cells(values[:, [any(column) for column in values.T]], np.array(lines))
