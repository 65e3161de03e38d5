"""The one place where a table's columns get their roles, and missing values are dealt with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._inputs.names import LABEL_NAMES, is_id_name, listed, position
from matr._matrices import Array


@dataclass
class Points:
    """Numeric features, NaN where one is missing, with what was done to get them."""

    X: Array
    ids: Array
    columns: list[str]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)


@dataclass
class Roles:
    features: list[int]
    id: int | None


def as_points(X: Any) -> Points:
    if isinstance(X, Points):
        return X
    if sparse.issparse(X):
        raise ValueError(
            "points must be dense; reduce them first (TruncatedSVD), or use cluster_graph for a network"
        )
    if not isinstance(X, pd.DataFrame):
        try:
            array = np.asarray(X, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(f"points must be an array of numbers or a DataFrame: {error}") from None
        X = pd.DataFrame(array[:, None] if array.ndim == 1 else array)
    names = list(map(str, X.columns))
    columns = [_as_numbers(X.iloc[:, at]) for at in range(len(names))]
    roles = choose_columns(
        names,
        [c.notna().sum() * 2 >= max(X.iloc[:, at].count(), 1) for at, c in enumerate(columns)],
        values=lambda at: X.iloc[:, at],
    )
    for at in roles.features:
        if (stray := (columns[at].isna() & X.iloc[:, at].notna()).to_numpy()).any():
            row = stray.argmax()
            raise ValueError(
                f"{X.iat[row, at]!r} in column {names[at]!r}, row {X.index[row]}, is not a number"
            )
    features = np.column_stack([columns[at].to_numpy(np.float64, na_value=np.nan) for at in roles.features])
    ids = X.index if roles.id is None else X.iloc[:, roles.id]
    return points_from_columns(features, ids.to_numpy(copy=True), names, roles)


def _as_numbers(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "biuf":
        return column
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.CategoricalDtype):
        return pd.Series(np.nan, column.index)
    return pd.to_numeric(column, errors="coerce")


def choose_columns(
    names: list[str],
    numeric: list[bool],
    chosen: list[str] | None = None,
    leave_out: str | None = None,
    values: Callable[[int], Any] | None = None,
) -> Roles:
    """The features are the `chosen` columns, or the numeric ones not named like an id or a label."""
    id_like = [at for at, name in enumerate(names) if is_id_name(name) and (name or at == 0)]
    if chosen:
        features = [position(name, names) for name in chosen]
        id_like = [at for at in id_like if at not in features]
    else:
        features = [
            at
            for at, name in enumerate(names)
            if numeric[at] and at not in id_like and name != leave_out and name.lower() not in LABEL_NAMES
        ]
    if not features:
        raise ValueError(f"there is no numeric column to cluster among {listed(names)}")
    # Among several, one that tells the rows apart; and a named one before a bare row index.
    id_like.sort(key=lambda at: (bool(values and pd.Series(values(at)).duplicated().any()), not names[at]))
    return Roles(features, id_like[0] if id_like else None)


def points_from_columns(X: Array, ids: Array, names: list[str], roles: Roles) -> Points:
    points = Points(np.asarray(X, dtype=np.float64), ids, [names[at] for at in roles.features])
    if (infinite := np.argwhere(np.isinf(points.X))).size:
        row, column = infinite[0]
        raise ValueError(f"row {ids[row]}, column {points.columns[column]!r} is infinite")
    if roles.id is not None:
        points.notes.append(f"took ids from column {names[roles.id] or '1'!r}")
        if pd.Series(ids).duplicated().any():
            points.warnings.append("some rows share an id; the labels are in the order of the rows")
    used = {*roles.features, roles.id}
    if unused := [name for at, name in enumerate(names) if at not in used]:
        points.notes.append(f"left out column {listed(unused)}")
    return points


def usable_rows(X: Array) -> tuple[Array, Array]:
    """Which rows have at least half of their values, and those rows with medians in the gaps."""
    present = ~np.isnan(X)
    X, present = X[:, present.any(axis=0)], present[:, present.any(axis=0)]
    usable = (2 * present.sum(axis=1) >= X.shape[1]) & present.any(axis=1)
    if present.all():
        return usable, X[usable]
    return usable, np.where(present, X, np.nanmedian(X, axis=0))[usable]
