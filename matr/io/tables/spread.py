"""Columns with several values in a cell, which are spread over a column for each."""

import re

import numpy as np
import pandas as pd

from matr._matrices import Array
from matr.io._numbers import is_missing
from matr.io.tables.columns import Choice
from matr.io.tables.kinds import FEW_LEVELS

_NUMBERED = re.compile(r"[1-9]\d?(?:, ?[1-9]\d?)*")
_DECIMALS_SAY_NO = "--decimal ',' reads them as numbers"


def entry_names(name: str, length: int) -> list[str]:
    return [f"{name}[{number}]" for number in range(length)]


def ticked_options(name: str, cells: Array, choice: Choice, notes: list[str]) -> dict[str, Array] | None:
    """A survey's "1,3" or "Email;Phone", as a column of 0 and 1 for each option. None for other columns."""
    if name in [choice.id, choice.truth, *(choice.drop or []), *choice.types]:
        return None
    prefix = f"{name}: "
    if choice.categories is not None:  # new rows get the options of the fitted table
        options = [part.removeprefix(prefix) for part in choice.columns or [] if part.startswith(prefix)]
    else:
        options = _options(cells)
    if not options:
        return None
    codes, values = pd.factorize(cells)
    ticks = [None if is_missing(value) else _split(value) for value in values]
    notes.append(f"column {name!r} was read as ticked options, with a flag for each")
    if options[0].isdecimal():
        notes[-1] += f"; {_DECIMALS_SAY_NO}"
    return {
        prefix + option: np.array(["" if t is None else str(int(option in t)) for t in ticks], object)[codes]
        for option in options
    }


def _split(cell: str) -> list[str]:
    marks = "[;|]" if re.search("[;|]", cell) else ","
    return [part.strip() for part in re.split(marks, cell.removesuffix(".0")) if part.strip()]


def _options(cells: Array) -> list[str]:
    """A few options, of which a cell may have any number."""
    if not re.search("[,;|]", "".join(cells[:200])):
        return []
    values = [value for value in set(cells) if not is_missing(value)]
    lists = list(map(_split, values))
    options = {part for parts in lists for part in parts}
    alone = {parts[0] for parts in lists if len(parts) == 1}
    together = {part for parts in lists if len(parts) > 1 for part in parts}
    if not 2 < len(options) <= FEW_LEVELS or any(len(set(parts)) < len(parts) for parts in lists):
        return []
    if all(map(_NUMBERED.fullmatch, values)):
        # Options are listed in their order, which the digits of decimals are not; and halves are numbers.
        is_ordered = all(parts == sorted(parts, key=int) for parts in lists)
        are_halves = all(parts[1:] in ([], ["5"]) for parts in lists)
        is_numbered = max(map(int, options)) <= FEW_LEVELS and (alone or max(map(len, lists)) > 2)
        return sorted(options, key=int) if is_ordered and is_numbered and not are_halves else []
    is_free = 2 * len(alone & together) >= len(options) or len(set(map(len, lists))) > 2
    has_words = all(re.search(r"[^\W\d]", option) for option in options)
    return sorted(options) if has_words and is_free else []
