"""Parse numbers from text, allowing for decimal commas, thousands separators and currency signs."""

import re

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr._utils.samples import subsample
from matr.io._source import Source

_MISSING_WORDS = ["na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "none", "\\n"]
# The cells that stand for a missing value, in lower case.
MISSING = frozenset(["", *_MISSING_WORDS, "?", "-", "--", "–", "—", ".", "..", "...", "…"])
# A translation table that replaces the Unicode minus, and removes currency signs, percent signs and the
# no-break spaces and apostrophes that separate thousands.
_STRIP_SYMBOLS = str.maketrans({"−": "-"} | dict.fromkeys("$€£%\u00a0\u202f'’"))
# A number with either decimal mark, optional thousands separators and an optional exponent; or infinity.
_NUMBER = re.compile(
    r"[-+]?(?:(?:\d+(?:[., ]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?|inf(?:inity)?)", re.I | re.A
)
# For the point and for the comma, a whole number that uses it to separate thousands, such as 1,234,567.
_WITH_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark} ]\d{{3}})+") for mark in ".,"}


class StoredNumber(str):
    """The text of a spreadsheet cell that is stored as a number, whose decimal mark is always a point."""


class StoredText(str):
    """A value that its source declares to be text, so that a word such as NA does not mean missing."""


def stored_text(value: object) -> str:
    return StoredText(value) if str(value).strip() and is_missing(str(value)) else str(value)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.translate(_STRIP_SYMBOLS).strip()))


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING and not isinstance(cell, StoredText)


def mostly_numbers(column: Array) -> bool:
    """Return whether at least half of the non-missing cells are numbers, in a sample of the rows."""
    present = [cell for cell in subsample(column) if not is_missing(cell)]
    present = present or [cell for cell in column if not is_missing(cell)]
    return 2 * sum(map(is_number, present)) >= max(len(present), 1)


def coerce_floats(cells: Array) -> Array:
    """Return the cells as floats, with NaN for any that is not a plain number.

    This is fast and never fails, which suits guessing what a column holds. `to_floats` parses the actual
    data.
    """
    plain = pd.Series(cells, dtype=object).astype(str).str.replace(",", ".")
    return pd.to_numeric(plain, errors="coerce").to_numpy(np.float64)


def to_floats(source: Source, values: Array, lines: Array, names: list[str]) -> Array:
    """Return a 2-D array of cells as floats, with NaN for a missing value.

    A word or an infinity raises an error that gives its line and column. `lines` holds the line number of
    each row or of each cell, and `names` holds the columns' names.
    """
    lines = np.broadcast_to(lines[:, None] if lines.ndim == 1 else lines, values.shape)
    cells = values.ravel().tolist()
    if source.format == "xlsx" and any(isinstance(cell, StoredNumber) for cell in cells):
        stored = np.reshape([isinstance(cell, StoredNumber) for cell in cells], values.shape)
        numbers = to_floats(source, np.where(stored, "", values), lines, names)
        numbers[stored] = values[stored].astype(np.float64)
        return numbers
    joined = "\n".join(cells)
    decimal = source.decimal or ("." if "," not in joined else _decimal_mark(source, values, lines))
    try:
        # The fast conversion cannot read a decimal comma, and would accept 1_000, so parse those one by one.
        if decimal == "," or "_" in joined:
            raise ValueError
        numbers = np.array(cells, dtype=np.float64)
    except ValueError:
        parsed = {cell: _parse(cell, decimal) for cell in set(cells)}
        numbers = np.array([parsed[cell] for cell in cells], dtype=np.float64)
    if decimal == ",":
        source.notes.append("read commas as decimal marks")

    if (bad := np.flatnonzero(np.isinf(numbers))).size:  # `_parse` returns infinity for an invalid cell
        row, column = divmod(int(bad[0]), values.shape[1])
        cell = cells[bad[0]]
        # An exponent of three digits can overflow to infinity.
        what = "infinite" if re.search(r"inf|e\+?\d{3}", cell, re.I) and is_number(cell) else "not a number"
        raise source.error(
            f"{cell[:40]!r} in column {names[column]!r} is {what}; correct it, choose other --columns or, "
            "in a table, declare it with --missing",
            lines[row, column],
        )
    return numbers.reshape(values.shape)


def _parse(cell: str, decimal: str) -> float:
    """Return the cell's number, NaN if it is missing, or infinity if it is invalid."""
    if is_missing(cell):
        return np.nan
    if not is_number(cell):
        return np.inf
    whole, mark, fraction = cell.translate(_STRIP_SYMBOLS).strip().partition(decimal)
    if _WITH_THOUSANDS["," if decimal == "." else "."].fullmatch(whole):
        whole = re.sub(r"[., ]", "", whole)
    try:
        return float(whole + ("." if mark else "") + fraction)
    except ValueError:
        return np.inf


def _decimal_mark(source: Source, values: Array, lines: Array) -> str:
    """Return the decimal mark of all the cells, as shown by the first number that is unambiguous."""
    ambiguous = None
    for place, cell in np.ndenumerate(values):
        if is_number(cell):
            cell = cell.translate(_STRIP_SYMBOLS).strip()
            marks = re.findall(r"[.,]", cell)
            if len(set(marks)) == 2 or (marks and not _WITH_THOUSANDS[marks[0]].fullmatch(cell)):
                return marks[-1]  # as in 1,234.5 or 1,5
            if len(marks) > 1:  # a repeated mark separates thousands, as in 1.234.567
                return "," if marks[0] == "." else "."
            if marks == [","]:
                ambiguous = ambiguous or (int(lines[place]), cell)
    if ambiguous is None:
        return "."
    if source.sep == ";":  # spreadsheets export with semicolons in locales that have a decimal comma
        return ","
    raise source.error(
        f"the comma in {ambiguous[1]!r} may mark decimals or thousands; pass --decimal ',' or --decimal '.'",
        ambiguous[0],
    )
