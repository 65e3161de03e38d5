"""Which rows at the top of a table name or describe its columns."""

import re

import numpy as np

from matr._matrices import Array
from matr.io._names import is_id_name
from matr.io._numbers import is_missing, is_number, mostly_numbers, rough_floats

MAX_EXTRA_ROWS = 2
_IMPORT_ID = '{"ImportId"'  # starts each cell of the third header row that Qualtrics writes
_SUBHEADINGS = {"Response", "Open-Ended Response"}  # in the second that SurveyMonkey writes


def is_header(first: Array, rest: Array) -> bool | None:
    """None if there are no numbers to tell by."""
    if _heads_a_square(first, rest):
        return True
    if not len(rest) or (is_id_name(first[0].lstrip("#")) and first[0]):
        return not all(map(is_number, first))
    above_numbers = _above_numbers(first, rest)
    if not above_numbers:
        return None
    if _are_mostly_words(above_numbers):
        return True
    # Columns named 0, 1, 2 by pandas, or after years. Small whole numbers could also be data.
    if len(above_numbers) < 2 or not all(cell.isdecimal() for cell in above_numbers):
        return False
    consecutive = (np.diff([int(cell) for cell in above_numbers]) == 1).all()
    all_whole = all(cell.lstrip("-").isdecimal() for cell in rest[:50, -1])
    return bool(consecutive and (not all_whole or not first[0] or len(above_numbers) > 5))


def heads_numbers(row: Array, below: Array) -> bool:
    """Whether the row has words where most of the columns of numbers begin."""
    return _are_mostly_words(_above_numbers(row, below))


def n_extra_rows(rows: Array) -> int:
    """How many of the `rows` under the names still describe the columns, with units or questions."""
    for count in range(min(MAX_EXTRA_ROWS, len(rows) - 1), 0, -1):
        extra, below = list(rows[:count]), rows[count:]
        is_export = any(cell.startswith(_IMPORT_ID) for cell in extra[-1])
        # Under two header rows, pandas writes a third with only the name of its index.
        extra = [row for at, row in enumerate(extra) if not at or any(row[1:])]
        if is_export or all(_describes(row, below) for row in extra):
            return count
    return 0


def joined_names(names: list[str], subheadings: Array) -> list[str]:
    """A name may span several columns, whose own names are then in the row below."""
    is_spanned = [
        bool(own) and name in ("", names[at])
        for at, (name, own) in enumerate(zip(names[1:], subheadings[1:], strict=True))
    ]
    if not any(is_spanned):
        return names
    joined, heading = [], ""
    for name, own in zip(names, subheadings, strict=True):
        heading = name or heading
        joined.append(f"{heading}: {own}".removeprefix(": ") if own and own not in _SUBHEADINGS else name)
    return joined


def _are_mostly_words(cells: list[str]) -> bool:
    return 2 * sum(not is_number(cell) and not is_missing(cell) for cell in cells) >= max(len(cells), 1)


def _above_numbers(row: Array, below: Array) -> list[str]:
    return [cell for cell, column in zip(row, below.T, strict=True) if cell and mostly_numbers(column)]


def _describes(row: Array, below: Array) -> bool:
    """Words where the columns hold numbers, and nothing that the other columns hold; or all in brackets."""
    written = {cell for cell in row if not is_missing(cell) and cell != "1"}  # 1 is the unit of a ratio
    if written & _SUBHEADINGS and not _SUBHEADINGS & set(below.ravel()):
        return True
    if any(is_number(cell) or re.search(r"^\S*\d[.,]\d+\S*$|^#\w", cell) for cell in written):
        return False
    if any(cell in column for cell, column in zip(row, below.T, strict=True) if cell in written):
        return False
    if written and all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in written):
        return not any(cell.startswith(("(", "[")) for cell in below[0])
    if not written:  # a dash for each column that has no unit
        return any(map(mostly_numbers, below.T)) and set(row) <= {"", "-", "–", "—"}
    return any(cell in written for cell in _above_numbers(row, below))


def _heads_a_square(first: Array, rest: Array) -> bool:
    """Whether a row names a matrix of distances: it returns at the side, or the diagonal below is 0."""
    if len(rest) < 3 or len(set(first)) < len(first):
        return False
    if len(rest) == len(first):
        return not rough_floats(rest.diagonal()).any()
    return not is_number(first[0]) and len(rest) == len(first) - 1 and set(first[1:]) == set(rest[:, 0])
