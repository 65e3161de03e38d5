"""Numbers as people write them."""

import re

import numpy as np
import pandas as pd

from matr._matrices import Array
from matr.io._source import Source

_MISSING_WORDS = ["na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "none", "\\n"]
MISSING = frozenset(["", *_MISSING_WORDS, "?", "-", "--", "–", "—", ".", "..", "...", "…"])
_ORNAMENTS = str.maketrans({"−": "-"} | dict.fromkeys("$€£%\u00a0\u202f'’"))
_NUMBER = re.compile(
    r"[-+]?(?:(?:\d+(?:[., ]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?|inf(?:inity)?)", re.I | re.A
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark} ]\d{{3}})+") for mark in ".,"}


class StoredNumber(str):
    """A spreadsheet's cell that holds a true number, to which no decimal mark applies."""


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.translate(_ORNAMENTS).strip()))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def mostly_numbers(column: Array) -> bool:
    present = [cell for cell in column[:: max(len(column) // 2000, 1)] if not is_missing(cell)]
    present = present or [cell for cell in column if not is_missing(cell)]
    return 2 * sum(map(is_number, present)) >= max(len(present), 1)


def rough_floats(cells: Array) -> Array:
    """NaN for whatever is not plainly a number. Good enough to tell what a column is."""
    plain = pd.Series(cells, dtype=object).astype(str).str.replace(",", ".")
    return pd.to_numeric(plain, errors="coerce").to_numpy(np.float64)


def to_floats(source: Source, values: Array, lines: Array, names: list[str]) -> Array:
    """A block of cells as floats, with NaN where one is missing. A word or an infinity is an error.

    `lines` has the line of each row, or of each cell.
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
        if decimal == "," or "_" in joined:  # float() takes 1_000
            raise ValueError
        numbers = np.array(cells, dtype=np.float64)
    except ValueError:
        parsed = {cell: _parse(cell, decimal) for cell in set(cells)}
        numbers = np.array([parsed[cell] for cell in cells], dtype=np.float64)
    if decimal == ",":
        source.notes.append("read commas as decimal marks")

    if (bad := np.flatnonzero(np.isinf(numbers))).size:
        row, column = divmod(int(bad[0]), values.shape[1])
        cell = cells[bad[0]]
        what = "infinite" if re.search(r"inf|e\+?\d{3}", cell, re.I) and is_number(cell) else "not a number"
        raise source.error(
            f"{cell[:40]!r} in column {names[column]!r} is {what}; correct it, declare it with --missing, or "
            "choose other columns with --columns or --drop",
            lines[row, column],
        )
    return numbers.reshape(values.shape)


def _parse(cell: str, decimal: str) -> float:
    """Infinity stands for a cell that cannot be used."""
    if is_missing(cell):
        return np.nan
    if not is_number(cell):
        return np.inf
    whole, mark, fraction = cell.translate(_ORNAMENTS).strip().partition(decimal)
    if _GROUPED["," if decimal == "." else "."].fullmatch(whole):
        whole = re.sub(r"[., ]", "", whole)
    try:
        return float(whole + ("." if mark else "") + fraction)
    except ValueError:
        return np.inf


def _decimal_mark(source: Source, values: Array, lines: Array) -> str:
    """Decided once for the file, by the first number that can be read in only one way."""
    doubtful = None
    for place, cell in np.ndenumerate(values):
        if is_number(cell):
            cell = cell.translate(_ORNAMENTS).strip()
            marks = re.findall(r"[.,]", cell)
            if len(set(marks)) == 2 or (marks and not _GROUPED[marks[0]].fullmatch(cell)):
                return marks[-1]
            if len(marks) > 1:
                return "," if marks[0] == "." else "."
            if marks == [","]:
                doubtful = doubtful or (int(lines[place]), cell)
    if doubtful is None:
        return "."
    if source.sep == ";":  # spreadsheets use semicolons exactly where the comma is the decimal mark
        return ","
    raise source.error(
        f"the comma in {doubtful[1]!r} may mark decimals or thousands; pass --decimal ',' or --decimal '.'",
        doubtful[0],
    )
