"""Detect which rows at the top of a table name or describe its columns."""

import re

import numpy as np

from matr._utils.matrices import Array
from matr.io._names import is_id_name
from matr.io._numbers import coerce_floats, is_missing, is_number, mostly_numbers

MAX_EXTRA_ROWS = 2  # rows of units or questions below the row of names
_IMPORT_ID = '{"ImportId"'  # starts each cell of the third header row that Qualtrics writes
_SUBHEADINGS = {"Response", "Open-Ended Response"}  # placeholders in SurveyMonkey's second header row


def is_header(first: Array, rest: Array) -> bool | None:
    """Return whether the `first` row names the columns, or None if there is no numeric column to tell by."""
    if _is_square_matrix_header(first, rest):
        return True
    if not len(rest) or (is_id_name(first[0].lstrip("#")) and first[0]):
        return not all(map(is_number, first))
    above_numbers = _cells_above_numbers(first, rest)
    if not above_numbers:
        return None
    if _are_mostly_words(above_numbers):
        return True
    # Consecutive numbers are names, such as pandas' 0, 1, 2 or years. If the rows below hold whole numbers
    # too, this could be chance, so the first cell must be empty or there must be more than five such numbers.
    if len(above_numbers) < 2 or not all(cell.isdecimal() for cell in above_numbers):
        return False
    consecutive = (np.diff([int(cell) for cell in above_numbers]) == 1).all()
    all_whole = all(cell.lstrip("-").isdecimal() for cell in rest[:50, -1])
    return bool(consecutive and (not all_whole or not first[0] or len(above_numbers) > 5))


def has_words_above_numbers(row: Array, below: Array) -> bool:
    """Return whether the row has words above at least half of the numeric columns."""
    return _are_mostly_words(_cells_above_numbers(row, below))


def count_extra_header_rows(rows: Array) -> int:
    """Return how many of the `rows` below the names hold units or questions rather than data."""
    for count in range(min(MAX_EXTRA_ROWS, len(rows) - 1), 0, -1):
        extra, below = list(rows[:count]), rows[count:]
        is_qualtrics = any(cell.startswith(_IMPORT_ID) for cell in extra[-1])
        # Under two header rows, pandas writes a third with only the name of its index.
        extra = [row for i, row in enumerate(extra) if not i or any(row[1:])]
        if is_qualtrics or all(_is_units_row(row, below) for row in extra):
            return count
    return 0


def joined_names(names: list[str], subheadings: Array) -> list[str]:
    """Return the names as "heading: subheading" if a heading spans several columns, and else unchanged."""
    # A heading spans the next column if that has a subheading, and an empty or repeated name.
    is_spanned = [
        bool(subheading) and name in ("", names[i])
        for i, (name, subheading) in enumerate(zip(names[1:], subheadings[1:], strict=True))
    ]
    if not any(is_spanned):
        return names
    joined, heading = [], ""
    for name, subheading in zip(names, subheadings, strict=True):
        heading = name or heading
        has_subheading = subheading and subheading not in _SUBHEADINGS
        joined.append(f"{heading}: {subheading}".removeprefix(": ") if has_subheading else name)
    return joined


def _are_mostly_words(cells: list[str]) -> bool:
    return 2 * sum(not is_number(cell) and not is_missing(cell) for cell in cells) >= max(len(cells), 1)


def _cells_above_numbers(row: Array, below: Array) -> list[str]:
    """Return the row's non-empty cells that lie above numeric columns."""
    return [cell for cell, column in zip(row, below.T, strict=True) if cell and mostly_numbers(column)]


def _is_units_row(row: Array, below: Array) -> bool:
    """Return whether the row holds units or questions that describe the columns `below`.

    Such a row has no numbers and no value that recurs in its column. It has words above numeric columns, or
    only cells in brackets, or only dashes.
    """
    written = {cell for cell in row if not is_missing(cell) and cell != "1"}  # 1 is the unit of a ratio
    if written & _SUBHEADINGS and not _SUBHEADINGS & set(below.ravel()):
        return True
    # A mistyped decimal, such as "1.5x", and a spreadsheet's error, such as "#DIV/0!", are data too.
    if any(is_number(cell) or re.search(r"^\S*\d[.,]\d+\S*$|^#\w", cell) for cell in written):
        return False
    if any(cell in column for cell, column in zip(row, below.T, strict=True) if cell in written):
        return False
    if written and all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in written):
        return not any(cell.startswith(("(", "[")) for cell in below[0])
    if not written:  # a dash for each column that has no unit
        return any(map(mostly_numbers, below.T)) and set(row) <= {"", "-", "–", "—"}
    return any(cell in written for cell in _cells_above_numbers(row, below))


def _is_square_matrix_header(first: Array, rest: Array) -> bool:
    """Return whether the row names the items of a distance matrix.

    It does if the same names run down the first column, or if the rows below are square with a zero diagonal.
    """
    if len(rest) < 3 or len(set(first)) < len(first):
        return False
    if len(rest) == len(first):
        return not coerce_floats(rest.diagonal()).any()
    return not is_number(first[0]) and len(rest) == len(first) - 1 and set(first[1:]) == set(rest[:, 0])
