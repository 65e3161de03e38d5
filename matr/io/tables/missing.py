"""Numbers that stand for a missing value, such as 99 on a scale to 5."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from matr._matrices import Array
from matr.io._numbers import is_number, rough_floats
from matr.io.tables.kinds import WIDE

_NINES = [10**digits - last for digits in range(2, 10) for last in (1, 2, 3, 0.1)]
USUAL_CODES = np.array([77, 88, 777, 888, 7777, 8888, 99.99, 999.99, *_NINES])
WIDE_SHARE = 0.05  # of a wide table's columns, which must have a code: some would by chance


def checked_codes(missing: Iterable[object] | str | float | None) -> list[str] | None:
    if missing is None:
        return None
    return [str(code).strip() for code in ([missing] if isinstance(missing, str | int | float) else missing)]


def as_numbers(codes: list[str]) -> list[float]:
    return rough_floats(np.array([code for code in codes if is_number(code)], dtype=object)).tolist()


def as_words(codes: list[str] | None) -> list[str]:
    """In each of their usual letter cases."""
    words = [code for code in codes or [] if not is_number(code)]
    return sorted({form for word in words for form in (word, word.lower(), word.upper(), word.capitalize())})


def likely_codes(X: Array) -> dict[int, list[float]]:
    """For each column that has any. A value must occur twice in the table to be taken for a code."""
    lowest, highest = np.fmin.reduce(X, initial=np.inf), np.fmax.reduce(X, initial=-np.inf)
    may_have = np.isin(highest, [8, 9, *USUAL_CODES]) | np.isin(-lowest, [*range(1, 10), *USUAL_CODES])
    found = {int(at): _apart(X[:, at]) for at in np.flatnonzero(may_have)}
    n_cells = sum(map(Counter, found.values()), Counter[float]())
    n_columns = Counter(code for codes in found.values() for code in codes)
    least = WIDE_SHARE * X.shape[1] if X.shape[1] > WIDE else 1
    sure = {code for code, count in n_cells.items() if count > 1 and n_columns[code] >= least}
    return {at: kept for at, codes in found.items() if (kept := sorted(sure & set(codes)))}


def _apart(column: Array) -> dict[float, int]:
    """The usual codes that lie far outside the column's other values, and how often each occurs."""
    values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    is_usual = np.isin(np.abs(values), USUAL_CODES) | np.isin(values, range(-9, 0))
    rest = values[~is_usual]
    if len(rest) < 2:
        return {}
    is_code = (values > rest[-1] + np.ptp(rest)) | (values < rest[0] - np.ptp(rest))
    # Where nothing else is negative, a negative code is near the others. A scale may start at -1, though.
    is_amount = rest[0] >= 1 or (rest[0] >= 0 and (rest[-1] > 10 or not np.isin([-1, -2], values).any()))
    is_code = is_usual & (is_code | ((values < 0) & is_amount))
    if is_code[values < 0].sum() > 3:  # then they are a group of negative values
        is_code &= values > 0
    # 7, 8 or 9, after a gap at the end of an unbroken scale whose last value is common.
    gaps = np.flatnonzero(np.diff(rest) != 1)
    if len(gaps) and gaps[0] > 0 and np.isin(after := rest[gaps[0] + 1 :], [7, 8, 9]).all() and after[-1] > 7:
        is_after, n = np.isin(values, after), counts.sum()
        is_code |= (
            is_after & (counts[is_after].sum() <= n / 4) & (counts[values == rest[gaps[0]]][0] >= n / 20)
        )
    return dict(zip(values[is_code].tolist(), counts[is_code].tolist(), strict=True))
