"""A table in one clean form, whether it comes from a file or from Python."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array, Matrix, narrow_indices
from matr.io._names import position, with_labels
from matr.io._numbers import is_missing
from matr.io.tables.columns import Choice, Roles, Table, left_out_notes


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

    @property
    def names(self) -> Array:
        """What to call the rows."""
        return with_labels(self.ids, self.left_out)

    @property
    def left_out(self) -> dict[str, Array]:
        """The attributes that are neither features nor the ids."""
        taken = {*self.columns, *self.categories, self.id_column}
        return {name: values for name, values in self.attributes.items() if name not in taken}


def points_from_roles(X: Matrix, ids: Array, table: Table, roles: Roles, choice: Choice) -> Points:
    names = table.names
    points = Points(X, ids, [names[at] for at in roles.numbers], are_chosen=bool(choice.columns))
    _check_finite(points)
    for at in roles.categories:
        name = names[at] if names[at] not in points.categories else f"{names[at]} (column {at + 1})"
        points.categories[name] = as_category(table.text(at))
    if roles.id is not None:
        points.id_column = names[roles.id]
        if choice.id != "":  # the column that transposing makes
            points.notes.append(f"took ids from column {names[roles.id] or '1'!r}")
        if pd.Series(ids).duplicated().any():
            points.warnings.append("some rows share an id; the labels are in the order of the rows")
    points.notes += left_out_notes(roles.left_out)
    points.warnings += roles.warnings
    return points


def as_category(text: Array) -> Array:
    """One spelling for what programs write in several: missing values, whole numbers, true and false."""

    def spelled(value: str) -> str:
        if is_missing(value):
            return ""
        if re.fullmatch(r"-?\d+\.0", value):
            return value[:-2]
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
    columns = names or [str(first + at) for at in range(X.shape[1])]
    points = Points(X, np.arange(X.shape[0]) if ids is None else ids, columns, has_names=names is not None)
    if choice.columns or choice.drop:
        dropped = {position(name, columns) for name in choice.drop or []}
        kept = [position(name, columns) for name in choice.columns] if choice.columns else range(len(columns))
        kept = [at for at in kept if at not in dropped]
        unused = sorted(set(range(len(columns))) - set(kept))
        points.X, points.columns = X[:, kept], [columns[at] for at in kept]
        points.are_chosen = bool(choice.columns)
        points.notes += left_out_notes({"as asked": [columns[at] for at in unused]} if unused else {})
    if not points.columns:
        raise ValueError("there is no numeric column to cluster")
    _check_finite(points)
    return points


def _check_finite(points: Points) -> None:
    if sparse.issparse(points.X):
        if not np.isfinite(points.X.data).all():
            raise ValueError("the sparse matrix contains NaN or infinity")
    elif (infinite := np.argwhere(np.isinf(points.X))).size:
        row, column = infinite[0]
        raise ValueError(f"row {points.ids[row]}, column {points.columns[column]!r} is infinite")


def usable_rows(X: Array) -> tuple[Array, Array]:
    """Which rows have at least half of their values, and those rows with medians in the gaps."""
    present = ~np.isnan(X)
    X, present = X[:, present.any(axis=0)], present[:, present.any(axis=0)]
    usable = (2 * present.sum(axis=1) >= X.shape[1]) & present.any(axis=1)
    if present.all():
        return usable, X[usable]
    return usable, np.where(present, X, np.nanmedian(X, axis=0))[usable]
