"""Handle the codes that stand for a missing value, such as 99 on a scale from 1 to 5."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from matr._utils.matrices import Array
from matr.io._numbers import coerce_floats, is_number
from matr.io.tables.kinds import MAX_NARROW_COLUMNS

# Codes such as 97, 98, 99 and 99.9, with up to nine digits.
_NINES = [10**digits - last for digits in range(2, 10) for last in (1, 2, 3, 0.1)]
USUAL_CODES = np.array([77, 88, 777, 888, 7777, 8888, 99.99, 999.99, *_NINES])
# In a wide table, a code must occur in this share of the columns, since a few would have it by chance.
MIN_SHARE_OF_WIDE_TABLE = 0.05
MAX_SCALE_STEP = 5  # values that lie further apart, as incomes do, form no scale that runs on below zero


def checked_missing_codes(missing: Iterable[object] | str | float | None) -> list[str] | None:
    """Return the user's `missing` argument, which may be a single code, as a list of strings or None."""
    if missing is None:
        return None
    return [str(code).strip() for code in ([missing] if isinstance(missing, str | int | float) else missing)]


def numeric_codes(codes: list[str]) -> list[float]:
    return coerce_floats(np.array([code for code in codes if is_number(code)], dtype=object)).tolist()


def word_codes(codes: list[str] | None) -> list[str]:
    """Return the codes that are not numbers, as given and in lower, upper and capitalised case."""
    words = [code for code in codes or [] if not is_number(code)]
    return sorted({form for word in words for form in (word, word.lower(), word.upper(), word.capitalize())})


def detect_missing_codes(X: Array) -> dict[int, list[float]]:
    """Return the values that look like missing-value codes, by column index.

    A value must occur at least twice in the table to be taken for a code.
    """
    lowest, highest = np.fmin.reduce(X, initial=np.inf), np.fmax.reduce(X, initial=-np.inf)
    may_have_code = np.isin(highest, [8, 9, *USUAL_CODES]) | np.isin(-lowest, [*range(1, 10), *USUAL_CODES])
    found = {int(col): _outlying_codes(X[:, col]) for col in np.flatnonzero(may_have_code)}
    n_cells = sum(map(Counter, found.values()), Counter[float]())
    n_columns = Counter(code for codes in found.values() for code in codes)
    min_columns = MIN_SHARE_OF_WIDE_TABLE * X.shape[1] if X.shape[1] > MAX_NARROW_COLUMNS else 1
    confirmed = {code for code, count in n_cells.items() if count > 1 and n_columns[code] >= min_columns}
    return {col: kept for col, codes in found.items() if (kept := sorted(confirmed & set(codes)))}


def _outlying_codes(column: Array) -> dict[float, int]:
    """Return the usual codes that lie far outside the column's other values, each with its count."""
    values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    is_usual = np.isin(np.abs(values), USUAL_CODES) | np.isin(values, range(-9, 0))
    others = values[~is_usual]
    if len(others) < 2:
        return {}
    # A code lies further from the other values than the width of their range.
    is_far = (values > others[-1] + np.ptp(others)) | (values < others[0] - np.ptp(others))
    # Among non-negative values a negative code counts even if it is near, unless the scale runs on to it in
    # the same small steps, as temperatures and ratings do.
    step = np.diff(others[:10]).max()
    is_below_a_gap = np.diff(values) > (step if step <= MAX_SCALE_STEP else 0)
    last_detached = values[:-1][is_below_a_gap & (values[:-1] < 0)].max(initial=-np.inf)
    is_negative_code = values <= last_detached if others[0] >= 0 else is_far
    is_code = is_usual & np.where(values < 0, is_negative_code, is_far)
    if is_code[values < 0].sum() > 3:  # so many distinct negative values are data
        is_code &= values > 0
    # Surveys also use 7, 8 or 9 after a shorter scale. These count as codes if the scale skips values to
    # reach them, they fill at most a quarter of the rows, and the scale's last value fills at least 5%.
    jumps = np.flatnonzero(np.diff(others) != 1)
    if len(jumps) and jumps[0] > 0:
        scale_end, beyond = others[jumps[0]], others[jumps[0] + 1 :]
        if np.isin(beyond, [7, 8, 9]).all() and beyond[-1] > 7:
            is_beyond, n = np.isin(values, beyond), counts.sum()
            if counts[is_beyond].sum() <= n / 4 and counts[values == scale_end][0] >= n / 20:
                is_code |= is_beyond
    return dict(zip(values[is_code].tolist(), counts[is_code].tolist(), strict=True))
