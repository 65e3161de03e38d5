"""Which of a table's columns are read, as numbers, as categories or as the ids."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from matr._matrices import Array
from matr._text import listed
from matr.io._names import LABEL_NAMES, RECENT_SERIAL_DAYS, all_within, is_id_name, position
from matr.io._numbers import is_missing, rough_floats
from matr.io.tables import kinds
from matr.io.tables.kinds import FEW_LEVELS, WIDE, Column, Kind, Storage, Table, is_unique, kind_of

AS_ASKED = "as asked"
NUMERIC = Kind.MEASUREMENT, Kind.COUNT, Kind.ORDINAL, Kind.COORDINATE
NO_FEATURES = Kind.IDENTIFIER, Kind.DATE, Kind.TEXT
KEYS = Kind.IDENTIFIER, Kind.DATE
IS_SUBJECT = Kind.IDENTIFIER, "the subjects of a panel"
PANEL_SUBJECTS = 10  # fewer may be the groups themselves
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\d\s]{1,6}")
_AMOUNT = re.compile(r"salary|income|wage|pay|price|cost|amount|revenue|count|total", re.I)


@dataclass(frozen=True)
class Choice:
    """What the user said about the columns."""

    columns: list[str] | None = None
    id: str | None = None
    drop: list[str] | None = None
    transpose: bool = False
    truth: str | None = None  # may name a file instead
    categories: list[str] | None = None  # of `columns`, where a fitted table has settled it
    types: dict[str, Kind] = field(default_factory=dict)
    missing: list[str] | None = None  # if given, no other codes are sought


@dataclass
class Roles:
    columns: list[Column]  # all of the table's
    numbers: list[int] = field(default_factory=list)
    categories: list[int] = field(default_factory=list)
    id: int | None = None
    subjects: list[int] = field(default_factory=list)  # each may say which rows are of one subject
    warnings: list[str] = field(default_factory=list)


def checked_types(types: Mapping[str, str] | None) -> dict[str, Kind]:
    if types is not None and not isinstance(types, Mapping):
        raise ValueError("types must map columns to kinds, such as {'zip': 'identifier'}")
    for name, kind in (types or {}).items():
        if kind not in list(Kind):
            raise ValueError(f"column {name!r} cannot be of kind {kind!r}; the kinds are {', '.join(Kind)}")
    return {str(name): Kind(kind) for name, kind in (types or {}).items()}


def choose_roles(table: Table, choice: Choice, has_index: bool = False) -> Roles:
    """Unless the table `has_index`, any column that tells the rows apart may give the ids."""
    names, is_square = table.names, choice.id is None and _is_square_with_names(table)
    dropped = {position(name, names) for name in choice.drop or []}
    chosen = [position(name, names) for name in choice.columns or []]
    typed = {position(name, names): kind for name, kind in choice.types.items()}
    if is_square:
        chosen, choice = chosen or list(range(1, len(names))), replace(choice, categories=[])
    not_chosen = set(range(len(names))) - set(chosen)
    free = {at for at in not_chosen - dropped if names[at] != choice.truth}  # to give ids, or name subjects
    roles = Roles(
        [_column(table, at, choice, typed.get(at), at not in not_chosen) for at in range(len(names))]
    )
    if choice.id is not None or is_square:
        roles.id = 0 if choice.id is None else position(choice.id, names)
    else:
        roles.id = _id_column(table, roles.columns, free, has_index)

    for at in [*chosen, *sorted(not_chosen)]:
        column = roles.columns[at]
        if at == roles.id:
            reason = column.reason if column.kind is Kind.IDENTIFIER else "names the rows"
            roles.columns[at] = Column(column.name, Kind.IDENTIFIER, reason, is_id=True)
            continue
        if at in dropped or (chosen and at in not_chosen):
            column.left_out = AS_ASKED
        else:
            column.left_out = _reason_against(column, choice, is_named=bool(chosen) or at in typed)
            if at not in typed:
                roles.warnings += (_doubts_of_chosen if chosen else _doubts)(table, at, column)
        if column.left_out and not column.reason:
            column.kind, column.reason = _kind_of_unread(table, at)
        elif not column.left_out:
            is_numeric = table.storage(at) is Storage.NUMBERS and column.kind is not Kind.CATEGORY
            (roles.numbers if is_numeric or column.kind in NUMERIC else roles.categories).append(at)
    if not roles.numbers and not roles.categories:
        reasons = "".join(f"; {note}" for note in left_out_notes(roles.columns))
        raise ValueError(f"there is no numeric column to cluster, and no category{reasons}")
    if choice.categories is None and not is_square:
        roles.subjects = list(_subject_columns(table, roles.columns, free))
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
    texts = [names[at] for at in sorted(set(others) - set(kept))]
    notes = ["turned the columns into rows"]
    notes += [
        f"ignored the file's column {listed(found)} ({why})"
        for found, why in [(dropped, AS_ASKED), (texts, "text")]
        if found
    ]
    remaining = [name for name in choice.drop or [] if name not in dropped]
    return kept, replace(choice, id=None, drop=remaining, transpose=False), notes


def with_parts(choice: Choice, name: str, parts: list[str]) -> Choice:
    """A column is spread over several, which are chosen if it is."""
    if choice.columns and name in choice.columns:
        return replace(choice, columns=[*(other for other in choice.columns if other != name), *parts])
    return choice


def left_out_notes(columns: Iterable[Column]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        if column.left_out:
            by_reason.setdefault(column.left_out, []).append(column.name)
    return [f"left out column {listed(names)} ({reason})" for reason, names in by_reason.items()]


def _column(table: Table, at: int, choice: Choice, given: Kind | None, is_chosen: bool) -> Column:
    name = table.names[at]
    if choice.categories is not None:
        return Column(name, Kind.CATEGORY if name in choice.categories else Kind.MEASUREMENT)
    if given is not None:
        if given in NUMERIC and table.storage(at) is Storage.TEXT:
            raise ValueError(f"column {name!r} does not hold numbers, so its kind cannot be {given}")
        return Column(name, given, AS_ASKED)
    kind, reason = kind_of(table, at)
    if is_chosen and kind in NO_FEATURES:
        is_text = table.storage(at) is Storage.TEXT
        return Column(name, Kind.CATEGORY, AS_ASKED) if is_text else Column(name, Kind.MEASUREMENT)
    return Column(name, kind, reason)


def _kind_of_unread(table: Table, at: int) -> kinds.Verdict:
    if len(table.names) > WIDE:
        return Kind.MEASUREMENT, "numbers"
    return kinds.kind_of_numbers(table.names[at], rough_floats(table.text(at, kinds.PROBED_ROWS)))


def _reason_against(column: Column, choice: Choice, is_named: bool) -> str | None:
    if column.name == choice.truth and not choice.columns:
        return "the truth"
    if column.name.lower() in LABEL_NAMES and not is_named:
        return "named like a label"
    # Years stay among the numbers that are read, and the clustering leaves them out.
    is_kept = column.kind not in NO_FEATURES or (column.kind, column.reason) == kinds.PERIODS
    return None if is_kept else column.reason


def _doubts(table: Table, at: int, column: Column) -> Iterator[str]:
    if len(table.names) > WIDE:
        return
    name, cells = column.name, table.text(at, kinds.PROBED_ROWS)
    if table.storage(at) is Storage.TEXT:
        present = [cell for cell in cells[:200] if not is_missing(cell)]
        units = {cell.lstrip("-+0123456789., ") for cell in present}
        if len(set(present)) > 2 and len(units) == 1 and all(map(_WITH_UNIT.fullmatch, present)):
            yield f"column {name!r} is text, such as {present[0]!r}; take out the unit to use it as numbers"
    elif table.storage(at) is Storage.NUMBERS:
        numbers = rough_floats(cells)
        if column.kind is Kind.DATE and column.left_out:
            yield f"column {name!r} looks like dates saved as numbers; --columns uses it anyway"
        elif column.reason.startswith("codes"):
            yield f"column {name!r} was taken for {column.reason}; if it holds amounts, pass --types"
        may_be_days = all_within(numbers, RECENT_SERIAL_DAYS) and not (np.nan_to_num(numbers) % 1).any()
        if column.kind is Kind.MEASUREMENT and may_be_days and not _AMOUNT.search(name):
            yield f"column {name!r} may be dates saved as serial numbers; if so, pass --drop"


def _doubts_of_chosen(table: Table, at: int, column: Column) -> Iterator[str]:
    if column.reason == AS_ASKED and kind_of(table, at)[0] is Kind.DATE:
        yield f"each date in column {column.name!r} counts as a category of its own"


def _is_square_with_names(table: Table) -> bool:
    """In a matrix of distances, a column's name is an item's, and says nothing of its role."""
    if len(table.names) < 3 or len(first := table.text(0)) != len(table.names) - 1:
        return False
    return set(first) == set(table.names[1:])


def _id_column(table: Table, columns: list[Column], free: set[int], has_index: bool) -> int | None:
    """One that tells the rows apart; among those, one named like an id, and else the first column."""
    keys = [at for at in sorted(free) if columns[at].kind is Kind.IDENTIFIER]
    named = sorted((at for at in keys if is_id_name(table.names[at])), key=lambda at: not table.names[at])
    others = [at for at in keys if at == 0 or columns[at].reason in ("named like an id", AS_ASKED)]
    if columns[0].kind is Kind.TEXT and 0 in free and len(columns) > 1:
        others.insert(0, 0)
    for at in named + ([] if has_index else others):
        if is_unique(values := table.text(at)) and (at in named or "" not in values):
            return at
    # In a wide table, 'name' and 'id' may be words.
    return next((at for at in named if len(columns) <= WIDE or table.storage(at) is Storage.TEXT), None)


def _subject_columns(table: Table, columns: list[Column], free: set[int]) -> Iterator[int]:
    """Those that repeat many values, and those that make a panel with another column, which is its time."""
    for at in sorted(free):
        column = columns[at]
        may_name = column.kind in (Kind.IDENTIFIER, Kind.TEXT, Kind.CATEGORY)
        if not may_name or (column.kind, column.reason) == kinds.IS_POSTCODE:
            continue
        codes, values = pd.factorize(table.text(at))
        if len(values) < PANEL_SUBJECTS or np.median(np.bincount(codes)) < 2:
            continue
        others = (other for other in range(min(len(columns), WIDE)) if other != at)
        time = next((other for other in others if _is_panel(codes, table, other)), None)
        if time is not None:
            for place, verdict in (time, (Kind.DATE, "the times of a panel")), (at, IS_SUBJECT):
                is_settled = columns[place].reason == AS_ASKED or columns[place].kind in KEYS
                if place in free and not is_settled:
                    columns[place].kind, columns[place].reason = verdict
        if time is not None or len(values) > FEW_LEVELS:
            yield at


def _is_panel(subjects: Array, table: Table, at: int) -> bool:
    """Whether each subject has one row for most of the column's values, and never two."""
    for n_rows in kinds.PROBED_ROWS, len(subjects):
        times, values = pd.factorize(table.text(at, n_rows))
        is_full = 2 * len(subjects) >= (int(subjects.max()) + 1) * len(values)
        if not (is_full and is_unique(subjects[:n_rows] * len(values) + times)):
            return False
    return True
