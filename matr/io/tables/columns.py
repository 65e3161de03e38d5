"""The one place where a table's columns get their roles: numbers, categories, the id, or none."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Protocol

import numpy as np
import pandas as pd

from matr._matrices import Array
from matr._text import listed
from matr.io._names import LABEL_NAMES, RECENT_SERIAL_DAYS, all_within, are_dates, is_id_name, position
from matr.io._numbers import is_missing, is_number, rough_floats

MAX_CATEGORIES = 100  # in one column; more are names or codes, which few rows share
FEW_LEVELS = 20
WIDE = 50  # columns: in a wider table they are words, genes or pixels, and none is a date
_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?:\d\d|\d\d?[ -][A-Z][a-z]{2}[ -]\d\d"
)
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\d\s]{1,6}")
_AMOUNT = re.compile(r"salary|income|wage|pay|price|cost|amount|revenue|count|total", re.I)


class Kind(Enum):
    NUMBERS = auto()
    TEXT = auto()
    DATES = auto()


@dataclass(frozen=True)
class Choice:
    """What the user said about the columns."""

    columns: list[str] | None = None
    id: str | None = None
    drop: list[str] | None = None
    transpose: bool = False
    truth: str | None = None  # may name a file instead
    categories: list[str] | None = None  # of `columns`, where a fitted table has settled it


class Table(Protocol):
    names: list[str]

    def kind(self, at: int) -> Kind: ...

    def text(self, at: int, n_rows: int | None = None) -> Array:
        """A column, or its first `n_rows`, as written, and "" where a value is missing."""


@dataclass
class Roles:
    numbers: list[int] = field(default_factory=list)
    categories: list[int] = field(default_factory=list)
    id: int | None = None
    left_out: dict[str, list[str]] = field(default_factory=dict)  # the names, by reason
    warnings: list[str] = field(default_factory=list)


def choose_roles(table: Table, choice: Choice, first_may_be_id: bool = True) -> Roles:
    names = table.names
    dropped = {position(name, names) for name in choice.drop or []}
    chosen = [position(name, names) for name in choice.columns or []]
    roles = Roles()
    if choice.id is not None:
        roles.id = position(choice.id, names)
    elif _is_square_with_names(table):
        roles.id, chosen = 0, chosen or list(range(1, len(names)))
        choice = replace(choice, categories=[])  # a triangle has an empty column
    else:
        roles.id = _id_column(table, {*dropped, *chosen}, first_may_be_id and names[0] != choice.truth)

    not_chosen = set(range(len(names))) - set(chosen)
    for at in [*chosen, *sorted(not_chosen)]:
        if at == roles.id:
            continue
        if at in dropped or (chosen and at in not_chosen):
            reason: str | None = "as asked"
        else:
            reason = None if chosen else _reason_against(table, at, choice, roles)
        if reason:
            roles.left_out.setdefault(reason, []).append(names[at])
        elif choice.categories is not None:
            (roles.categories if names[at] in choice.categories else roles.numbers).append(at)
        else:
            (roles.numbers if table.kind(at) is Kind.NUMBERS else roles.categories).append(at)
    if not roles.numbers and not roles.categories:
        reasons = "".join(f"; {note}" for note in left_out_notes(roles.left_out))
        raise ValueError(f"there is no numeric column to cluster, and no category{reasons}")
    return roles


def columns_to_transpose(
    names: list[str], key: int | None, is_numeric: Callable[[int], bool], choice: Choice
) -> tuple[list[int], Choice, list[str]]:
    """The columns that become rows, and what is left to choose after that. `key` names the features."""
    dropped = [name for name in choice.drop or [] if name in names]
    others = [at for at, name in enumerate(names) if at != key and name not in dropped]
    kept = [at for at in others if is_numeric(at)]
    if not kept:
        raise ValueError("there is no numeric column to turn into a row; is --transpose meant?")
    left_out = {"as asked": dropped, "text": [names[at] for at in sorted(set(others) - set(kept))]}
    notes = [
        "turned the columns into rows",
        *left_out_notes({why: found for why, found in left_out.items() if found}),
    ]
    remaining = [name for name in choice.drop or [] if name not in dropped]
    return kept, replace(choice, id=None, drop=remaining, transpose=False), notes


def spread(name: str, length: int, choice: Choice) -> tuple[list[str], Choice]:
    """The names for the entries of a column of vectors, which are chosen if it is."""
    parts = [f"{name}[{number}]" for number in range(length)]
    if choice.columns and name in choice.columns:
        choice = replace(choice, columns=[*(other for other in choice.columns if other != name), *parts])
    return parts, choice


def left_out_notes(names_by_reason: dict[str, list[str]]) -> list[str]:
    return [f"left out column {listed(names)} ({reason})" for reason, names in names_by_reason.items()]


def are_levels(column: Array) -> bool:
    """Whether a column that is mostly numbers is a scale such as 2, 3, 4, more, and not one with a typo."""
    if len(set(column[:200])) > FEW_LEVELS:
        return False
    counts = Counter(column)
    words = [count for cell, count in counts.items() if not is_number(cell) and not is_missing(cell)]
    return len(counts) <= FEW_LEVELS and max(words, default=0) >= max(3, len(column) / 50)


def _is_square_with_names(table: Table) -> bool:
    """In a matrix of distances, a column's name is an item's, and says nothing of its role."""
    if len(table.names) < 3 or len(first := table.text(0)) != len(table.names) - 1:
        return False
    return set(first) == set(table.names[1:])


def _id_column(table: Table, taken: set[int], first_may_be_id: bool) -> int | None:
    names = table.names
    id_like = [
        at for at, name in enumerate(names) if is_id_name(name) and (name or at == 0) and at not in taken
    ]
    if len(names) > WIDE:  # 'name' and 'key' are words too
        id_like = [at for at in id_like if _is_unique(table.text(at)) or table.kind(at) is Kind.TEXT]
    # Among several, one that tells the rows apart; and a named one before a bare row index.
    id_like.sort(key=lambda at: (not _is_unique(table.text(at)), not names[at]))
    if id_like:
        return id_like[0]
    has_names = first_may_be_id and 0 not in taken and len(names) > 1 and table.kind(0) is Kind.TEXT
    if has_names and _is_unique(first := table.text(0)) and "" not in first and not _are_written_dates(first):
        return 0
    return None


def _is_unique(column: Array) -> bool:
    return not pd.Series(column, dtype=object).duplicated().any()


def _are_written_dates(values: Array) -> bool:
    return 2 * sum(bool(_DATE.match(value)) for value in values[:200]) > len(values[:200])


def _reason_against(table: Table, at: int, choice: Choice, roles: Roles) -> str | None:
    name, kind = table.names[at], table.kind(at)
    if name == choice.truth:
        return "the truth"
    if name.lower() in LABEL_NAMES:
        return "named like a label"
    if is_id_name(name) and (name or at == 0):
        return "named like an id"
    if kind is Kind.DATES:
        return "dates"
    if kind is Kind.NUMBERS:
        return _check_for_dates(name, table.text(at, 2000), roles) if len(table.names) <= WIDE else None
    present = np.array([value for value in table.text(at) if not is_missing(value)], dtype=object)
    if not len(present):
        return "empty"
    if _are_written_dates(present):
        return "dates"
    n_values = len(set(present))
    if n_values > 2 and _have_one_unit(present[:200]):
        roles.warnings.append(
            f"column {name!r} is text, such as {present[0]!r}; take out the unit to use it as numbers"
        )
    if n_values > MAX_CATEGORIES or n_values > max(len(present) / 2, 2) or n_values == len(present):
        return "names or free text, with too many values for a category"
    return None


def _have_one_unit(values: Array) -> bool:
    units = {value.lstrip("-+0123456789., ") for value in values}
    return len(units) == 1 and all(_WITH_UNIT.fullmatch(value) for value in values)


def _check_for_dates(name: str, cells: Array, roles: Roles) -> str | None:
    numbers = rough_floats(cells)
    if are_dates(name, numbers):
        roles.warnings.append(f"column {name!r} looks like dates saved as numbers; --columns uses it anyway")
        return "dates"
    may_be_days = all_within(numbers, RECENT_SERIAL_DAYS) and (np.nan_to_num(numbers) % 1 == 0).all()
    if may_be_days and not _AMOUNT.search(name):
        roles.warnings.append(f"column {name!r} may be dates saved as serial numbers; if so, pass --drop")
    return None
