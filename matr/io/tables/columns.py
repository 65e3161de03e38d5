"""Decide the role of each column of a table: numeric feature, categorical feature, row id, or unused.

The role follows from the user's options and from the column's kind, which is what it holds, such as
measurements, categories or dates. A column may also name each row's subject: the person or thing that the
row describes, in a table with several rows for each.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from matr._utils.text import listed
from matr.io._dates import RECENT_SERIAL_DAYS, all_within
from matr.io._names import LABEL_NAMES, column_index, is_id_name
from matr.io._numbers import coerce_floats, is_missing
from matr.io.tables.kinds import (
    AMOUNT_NAME,
    MAX_NARROW_COLUMNS,
    Column,
    Detection,
    Kind,
    Storage,
    Subtype,
    Table,
    detect_kind,
    detect_numeric_kind,
    is_unique,
)
from matr.io.tables.panels import subject_columns

AS_ASKED = "as asked"  # the reason that is shown for whatever the user decided
NUMERIC_KINDS = Kind.MEASUREMENT, Kind.COUNT, Kind.ORDINAL, Kind.COORDINATE
# These kinds are left out unless the user chooses them.
NON_FEATURE_KINDS = Kind.IDENTIFIER, Kind.DATE, Kind.TEXT

_NUMBER_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?[^\d\s]{1,6}")  # such as "12.5 kg"


@dataclass(frozen=True)
class ColumnOptions:
    """The user's options for a table's columns, as `read_points` describes them."""

    columns: list[str] | None = None
    id: str | None = None
    drop: list[str] | None = None
    transpose: bool = False
    # The name of the column of true labels. It is no error if there is none, since this may be a file's name.
    truth: str | None = None
    # This is set only when new rows are read for prediction. It lists those of `columns` that were
    # categorical in the clustered table, and kinds are then not detected again.
    categories: list[str] | None = None
    types: dict[str, Kind] = field(default_factory=dict)
    missing: list[str] | None = None  # the codes for a missing value; None means that they are detected


@dataclass
class Roles:
    """All the columns of a table, and the indices of those that have each role."""

    columns: list[Column]
    numbers: list[int] = field(default_factory=list)
    categories: list[int] = field(default_factory=list)
    id: int | None = None
    subjects: list[int] = field(default_factory=list)  # columns that may group rows by subject
    warnings: list[str] = field(default_factory=list)


def checked_types(types: Mapping[str, str] | None) -> dict[str, Kind]:
    """Validate the user's `types` argument, and return it with `Kind` values."""
    if types is not None and not isinstance(types, Mapping):
        raise ValueError("types must map columns to kinds, such as {'zip': 'identifier'}")
    for name, kind in (types or {}).items():
        if kind not in list(Kind):
            raise ValueError(f"column {name!r} cannot be of kind {kind!r}; the kinds are {', '.join(Kind)}")
    return {str(name): Kind(kind) for name, kind in (types or {}).items()}


def choose_roles(table: Table, options: ColumnOptions, has_index: bool = False) -> Roles:
    """Return the role of each column, from its detected kind and the user's options.

    If the table `has_index`, such as a DataFrame's, only a column named like an id replaces it as the ids.
    """
    names = table.names
    is_square = options.id is None and _is_named_square_matrix(table)
    dropped = {column_index(name, names) for name in options.drop or []}
    chosen = [column_index(name, names) for name in options.columns or []]
    declared_kinds = {column_index(name, names): kind for name, kind in options.types.items()}
    if is_square:
        chosen = chosen or list(range(1, len(names)))
        options = replace(options, categories=[])  # this turns off the detection of kinds
    not_chosen = set(range(len(names))) - set(chosen)
    # Only the columns to which the user gave no role may become the ids or the subjects.
    unassigned = {col for col in not_chosen - dropped if names[col] != options.truth}
    columns = [
        _initial_column(table, col, options, declared_kinds.get(col), is_chosen=col not in not_chosen)
        for col in range(len(names))
    ]
    roles = Roles(columns)
    if options.id is not None or is_square:
        roles.id = 0 if options.id is None else column_index(options.id, names)
    else:
        roles.id = _id_column(table, roles.columns, unassigned, has_index)

    for col in [*chosen, *sorted(not_chosen)]:
        column = roles.columns[col]
        if col == roles.id:
            if column.kind is not Kind.IDENTIFIER:
                roles.columns[col] = Column(column.name, Kind.IDENTIFIER, "names the rows")
            roles.columns[col].is_id = True
            continue
        if col in dropped or (chosen and col in not_chosen):
            column.left_out = AS_ASKED
        else:
            is_requested = bool(chosen) or col in declared_kinds
            column.left_out = _reason_to_leave_out(column, options, is_requested)
            if col not in declared_kinds:
                find_warnings = _chosen_column_warnings if chosen else _column_warnings
                roles.warnings += find_warnings(table, col, column)
        if column.left_out and column.is_provisional:
            column.set_kind(_kind_of_unused(table, col))
        elif not column.left_out:
            is_numeric = table.storage(col) is Storage.NUMBERS and column.kind is not Kind.CATEGORY
            (roles.numbers if is_numeric or column.kind in NUMERIC_KINDS else roles.categories).append(col)
    if not roles.numbers and not roles.categories:
        reasons = "".join(f"; {note}" for note in left_out_notes(roles.columns))
        raise ValueError(f"there is no numeric column to cluster, and no category{reasons}")
    if options.categories is None and not is_square:
        roles.subjects = list(subject_columns(table, roles.columns, unassigned))
    return roles


def columns_to_transpose(
    names: list[str], name_col: int | None, is_numeric: Callable[[int], bool], options: ColumnOptions
) -> tuple[list[int], ColumnOptions, list[str]]:
    """Return the indices of the columns that become rows, the options for the transposed table, and notes.

    `name_col` is the index of the column that holds the features' names, if there is one.
    """
    dropped = [name for name in options.drop or [] if name in names]
    others = [col for col, name in enumerate(names) if col != name_col and name not in dropped]
    kept = [col for col in others if is_numeric(col)]
    if not kept:
        raise ValueError("there is no numeric column to turn into a row; is --transpose meant?")
    texts = [names[col] for col in sorted(set(others) - set(kept))]
    notes = ["turned the columns into rows"]
    notes += [
        f"ignored the file's column {listed(found)} ({why})"
        for found, why in [(dropped, AS_ASKED), (texts, "text")]
        if found
    ]
    remaining = [name for name in options.drop or [] if name not in dropped]
    return kept, replace(options, id=None, drop=remaining, transpose=False), notes


def left_out_notes(columns: Iterable[Column]) -> list[str]:
    """Return one note for each reason that columns were left out."""
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        if column.left_out:
            by_reason.setdefault(column.left_out, []).append(column.name)
    return [f"left out column {listed(names)} ({reason})" for reason, names in by_reason.items()]


def _initial_column(
    table: Table, col: int, options: ColumnOptions, declared: Kind | None, is_chosen: bool
) -> Column:
    """Return the column with its declared or detected kind. A chosen column always gets a usable kind."""
    name = table.names[col]
    if options.categories is not None:
        return Column(name, Kind.CATEGORY if name in options.categories else Kind.MEASUREMENT)
    if declared is not None:
        if declared in NUMERIC_KINDS and table.storage(col) is Storage.TEXT:
            raise ValueError(f"column {name!r} does not hold numbers, so its kind cannot be {declared}")
        return Column(name, declared, AS_ASKED, is_declared=True)
    kind, reason, subtype = detect_kind(table, col)
    if is_chosen and kind in NON_FEATURE_KINDS:
        if table.storage(col) is Storage.TEXT:
            return Column(name, Kind.CATEGORY, AS_ASKED, is_declared=True)
        return Column(name, Kind.MEASUREMENT)
    return Column(name, kind, reason, subtype=subtype)


def _kind_of_unused(table: Table, col: int) -> Detection:
    """Return the kind to display for a numeric column that is left out, and so is never fully parsed."""
    if len(table.names) > MAX_NARROW_COLUMNS:
        return Detection(Kind.MEASUREMENT, "numbers")
    return detect_numeric_kind(table.names[col], coerce_floats(table.sample(col)))


def _reason_to_leave_out(column: Column, options: ColumnOptions, is_requested: bool) -> str | None:
    """Return why the column is not a feature, or None if it is one."""
    if column.name == options.truth and not options.columns:
        return "the truth"
    if column.name.lower() in LABEL_NAMES and not is_requested:
        return "named like a label"
    # Calendar periods such as years are read with the numbers, and are left out later, by the clustering.
    is_kept = column.kind not in NON_FEATURE_KINDS or column.subtype is Subtype.CALENDAR_PERIOD
    return None if is_kept else column.reason


def _column_warnings(table: Table, col: int, column: Column) -> Iterator[str]:
    """Yield a warning if the column's detected kind may be wrong."""
    if len(table.names) > MAX_NARROW_COLUMNS:
        return
    name, cells = column.name, table.sample(col)
    if table.storage(col) is Storage.TEXT:
        present = [cell for cell in cells[:200] if not is_missing(cell)]
        units = {cell.lstrip("-+0123456789., ") for cell in present}
        if len(set(present)) > 2 and len(units) == 1 and all(map(_NUMBER_WITH_UNIT.fullmatch, present)):
            yield f"column {name!r} is text, such as {present[0]!r}; remove the unit to use it as numbers"
    elif table.storage(col) is Storage.NUMBERS:
        numbers = coerce_floats(cells)
        if column.kind is Kind.DATE and column.left_out:
            yield f"column {name!r} looks like dates saved as numbers; --columns uses it anyway"
        elif column.subtype is Subtype.DIGIT_CODE:
            yield f"column {name!r} was taken for {column.reason}; if it holds amounts, pass --types"
        may_be_days = all_within(numbers, RECENT_SERIAL_DAYS) and not (np.nan_to_num(numbers) % 1).any()
        if column.kind is Kind.MEASUREMENT and may_be_days and not AMOUNT_NAME.search(name):
            yield f"column {name!r} may be dates saved as serial numbers; if so, pass --drop"


def _chosen_column_warnings(table: Table, col: int, column: Column) -> Iterator[str]:
    """Yield a warning if the user chose a column of written dates, which can only be used as categories."""
    if column.is_declared and detect_kind(table, col).kind is Kind.DATE:
        yield f"each date in column {column.name!r} counts as a category of its own"


def _is_named_square_matrix(table: Table) -> bool:
    """Return whether the first column holds the names of the other columns, as in a distance matrix.

    The columns are then named after items, so their names say nothing about their roles.
    """
    if len(table.names) < 3 or len(first := table.text(0)) != len(table.names) - 1:
        return False
    return set(first) == set(table.names[1:])


def _id_column(table: Table, columns: list[Column], unassigned: set[int], has_index: bool) -> int | None:
    """Return the index of the column that gives the rows' ids, or None.

    A column named like an id comes first, then a first column of text, then other identifiers. The first of
    these whose values are unique is chosen. Failing that, a column named like an id is used despite repeats.
    """
    identifiers = [col for col in sorted(unassigned) if columns[col].kind is Kind.IDENTIFIER]
    named_like_ids = [col for col in identifiers if is_id_name(table.names[col])]
    named_like_ids.sort(key=lambda col: not table.names[col])  # an unnamed row index comes last
    others = [
        col
        for col in identifiers
        if col == 0 or columns[col].is_declared or columns[col].subtype is Subtype.NAMED_ID
    ]
    if columns[0].kind is Kind.TEXT and 0 in unassigned and len(columns) > 1:
        others.insert(0, 0)
    for col in named_like_ids + ([] if has_index else others):
        if is_unique(values := table.cells(col)) and (col in named_like_ids or "" not in values):
            return col
    # In a wide table of word counts, "name" and "id" may be words of the vocabulary.
    is_narrow = len(columns) <= MAX_NARROW_COLUMNS
    return next((col for col in named_like_ids if is_narrow or table.storage(col) is Storage.TEXT), None)
