"""A table in one clean form, whether it comes from a file or from Python."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array, Matrix, dense, narrow_indices
from matr._text import counted, listed
from matr.io._names import position, with_labels
from matr.io._numbers import is_missing
from matr.io.tables import missing
from matr.io.tables.columns import AS_ASKED, NO_FEATURES, Choice, Roles, left_out_notes
from matr.io.tables.kinds import WIDE, Column, Kind, Table, kind_of_numbers, positions

MAX_TYPED_COLUMNS = 1_000  # more are of one kind, such as words or genes


@dataclass
class Points:
    """Numbers, NaN where one is missing, and categories; with what was done to get them."""

    X: Matrix
    ids: Array
    columns: list[str]  # of X
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    categories: dict[str, Array] = field(default_factory=dict)  # text, and "" where a value is missing
    has_names: bool = True  # or the columns are merely numbered
    are_chosen: bool = False  # by the user, so that none is to be left out
    id_column: str | None = None
    all_columns: list[Column] = field(default_factory=list)  # in the table's order
    number_columns: list[Column] = field(default_factory=list)  # those of them that are in X
    subjects: dict[str, Array] = field(default_factory=dict)  # columns that may name each row's subject
    missing_codes: dict[str, list[float]] = field(default_factory=dict)  # by column of X
    declared_missing: list[str] = field(default_factory=list)

    @property
    def names(self) -> Array:
        """What to call the rows."""
        if self.subjects and self.id_column is None:
            subjects = next(iter(self.subjects.values()))
            return np.array([f"{name} ({row})" for name, row in zip(subjects, self.ids, strict=True)], object)
        return with_labels(self.ids, self.left_out)

    @property
    def left_out(self) -> dict[str, Array]:
        """The attributes that are neither features nor the ids."""
        taken = {*self.columns, *self.categories, self.id_column}
        return {name: values for name, values in self.attributes.items() if name not in taken}

    def with_categories(self, places: list[int]) -> "Points":
        """A copy in which these columns of X are categories, as they would be if written in words."""
        if not places:
            return self
        categories = dict(self.categories)
        for at in places:
            codes, values = pd.factorize(dense(self.X[:, [at]])[:, 0])
            text = np.array([*(f"{value:.15g}" for value in values), ""], dtype=object)[codes]
            categories[_free_name(self.columns[at], categories, at)] = text
        order = {column.name: at for at, column in enumerate(self.all_columns)}
        kept = np.setdiff1d(np.arange(len(self.columns)), places)
        return replace(
            self,
            X=self.X[:, kept],
            columns=[self.columns[at] for at in kept],
            number_columns=[self.number_columns[at] for at in kept],
            categories=dict(sorted(categories.items(), key=lambda item: order.get(item[0], len(order)))),
        )

    def blank(self, codes: dict[int, list[float]]) -> int:
        """Make these values of these columns missing, and return how many cells held them."""
        is_code = {at: np.isin(dense(self.X[:, [at]])[:, 0], values) for at, values in codes.items()}
        if n_cells := sum(int(found.sum()) for found in is_code.values()):
            self.X = np.array(dense(self.X))  # the caller's array must not change
            for at, found in is_code.items():
                self.X[found, at] = np.nan
        return n_cells


def points_from_roles(X: Matrix, ids: Array, table: Table, roles: Roles, choice: Choice) -> Points:
    names = table.names
    points = Points(X, ids, [names[at] for at in roles.numbers], are_chosen=bool(choice.columns))
    points.all_columns, points.number_columns = roles.columns, [roles.columns[at] for at in roles.numbers]
    points.subjects = {names[at]: table.text(at) for at in roles.subjects}
    if roles.id is not None:
        points.id_column = names[roles.id]
        if choice.id != "":  # the column that transposing makes
            points.notes.append(f"took ids from column {names[roles.id] or '1'!r}")
        if pd.Series(ids).duplicated().any():
            points.warnings.append("some rows share an id; the labels are in the order of the rows")
    points.warnings += roles.warnings
    for at in roles.categories:
        values = _in_one_case(as_category(table.text(at), choice.missing), names[at], points)
        points.categories[_free_name(names[at], points.categories, at)] = values
    return _completed(points, choice)


def as_category(text: Array, missing_codes: list[str] | None = None) -> Array:
    """One spelling for what programs write in several: missing values, whole numbers, true and false."""

    def spelled(value: str) -> str:
        value = value[:-2] if re.fullmatch(r"-?\d+\.0", value) else value
        if is_missing(value) or value in (missing_codes or []):
            return ""
        return value.lower() if value.lower() in ("true", "false") else value

    codes, values = pd.factorize(text)
    return np.array([spelled(value.strip()) for value in values], dtype=object)[codes]


def points_from_matrix(
    X: Matrix, choice: Choice, ids: Array | None = None, names: list[str] | None = None, first: int = 0
) -> Points:
    """Every column is a number. Without `names`, they are numbered from `first`."""
    if X.ndim not in (1, 2) or X.dtype.kind not in "biuf":
        raise ValueError(f"expected real numbers with a row for each point, not {X.dtype} of shape {X.shape}")
    if choice.id is not None:
        raise ValueError("a matrix has no column of ids for --id")
    X = X.reshape(-1, 1) if X.ndim == 1 else X
    if choice.transpose:
        old_ids, ids = ids, None if names is None else np.array(names, dtype=object)
        X, names = X.T, None if old_ids is None else list(map(str, old_ids))
    if sparse.issparse(X):
        X = narrow_indices(sparse.csr_array(X, dtype=np.float64))
    else:
        X = np.asarray(X, np.float64)
    has_names, names = names is not None, names or [str(first + at) for at in range(X.shape[1])]
    columns = [Column(name, Kind.MEASUREMENT, left_out=AS_ASKED) for name in names]
    for name, kind in choice.types.items():
        columns[position(name, names)] = Column(name, kind, AS_ASKED, AS_ASKED)
    dropped = {position(name, names) for name in choice.drop or []}
    kept = [position(name, names) for name in choice.columns] if choice.columns else list(range(len(names)))
    kept = [at for at in kept if at not in dropped and columns[at].kind not in NO_FEATURES]
    if not kept:
        raise ValueError("there is no numeric column to cluster")
    for at in kept:
        columns[at].left_out = None
    X = X if kept == list(range(len(names))) else X[:, kept]
    points = Points(X, np.arange(X.shape[0]) if ids is None else ids, [names[at] for at in kept])
    points.has_names, points.are_chosen = has_names, bool(choice.columns)
    points.all_columns, points.number_columns = columns, [columns[at] for at in kept]
    return _completed(points, choice)


def _completed(points: Points, choice: Choice) -> Points:
    """With its codes for missing values taken out, and the kinds that depend on the numbers."""
    _check_finite(points)
    points.notes += left_out_notes(points.all_columns)
    is_typed = len(points.columns) <= (WIDE if sparse.issparse(points.X) else MAX_TYPED_COLUMNS)
    if choice.missing is not None:
        points.declared_missing = choice.missing
        if codes := missing.as_numbers(choice.missing):
            n_cells = points.blank(dict.fromkeys(range(len(points.columns)), codes))
            points.notes.append(
                f"took {_written(codes)} for missing in {counted(n_cells, 'cell')} of numbers"
            )
    elif is_typed and not sparse.issparse(points.X) and (found := missing.likely_codes(points.X)):
        points.missing_codes = {points.columns[at]: codes for at, codes in found.items()}
        written = _written(sorted({code for codes in found.values() for code in codes}))
        points.warnings.append(
            f"{written} in column {listed(list(points.missing_codes))} lies apart from the other values, and "
            f"was taken for missing in {counted(points.blank(found), 'cell')}; --missing (missing=) names "
            "the true codes, or with '' that there are none"
        )

    X = dense(points.X) if is_typed else points.X
    for at, column in enumerate(points.number_columns):
        if not column.reason:
            column.kind, column.reason = Kind.MEASUREMENT, "numbers"
            if is_typed:
                column.kind, column.reason = kind_of_numbers(column.name, X[:, at])
    for pair in positions(points.columns, X) if is_typed else []:
        if all(points.number_columns[at].reason != AS_ASKED for at in pair):
            for at, axis in zip(pair, ("latitude", "longitude"), strict=True):
                points.number_columns[at].kind, points.number_columns[at].reason = Kind.COORDINATE, axis
    return points


def _written(codes: list[float]) -> str:
    return " or ".join(f"{code:.15g}" for code in codes)


def _free_name(name: str, taken: dict[str, Array], at: int) -> str:
    return f"{name} (column {at + 1})" if name in taken else name


def _in_one_case(values: Array, name: str, points: Points) -> Array:
    """'Basic' and 'basic' become the commoner of the two. Codes of one letter, such as Aa and aa, do not."""
    counts, spellings = Counter(values), dict[str, list[str]]()
    for value in sorted(counts, key=lambda value: (-counts[value], value)):
        spellings.setdefault(value.casefold(), []).append(value)
    varied = {key: found for key, found in spellings.items() if len(found) > 1}
    is_answer = set(spellings) <= {"", "y", "n", "m", "f", "t"}
    same = [found for key, found in varied.items() if len(set(key)) > 1 or is_answer]
    if apart := [found for found in varied.values() if found not in same]:
        points.warnings.append(
            f"in column {name!r}, {listed(apart[0])} are different values; if they are one, spell them alike"
        )
    if not same:
        return values
    points.notes.append(f"in column {name!r}, spellings such as {listed(same[0])} count as one value")
    usual = {value: found[0] for found in same for value in found}
    return np.array([usual.get(value, value) for value in values], dtype=object)


def _check_finite(points: Points) -> None:
    if sparse.issparse(points.X):
        if not np.isfinite(points.X.data).all():
            raise ValueError("the sparse matrix contains NaN or infinity")
    elif (infinite := np.argwhere(np.isinf(points.X))).size:
        row, column = infinite[0]
        raise ValueError(f"row {points.ids[row]}, column {points.columns[column]!r} is infinite")
