"""`Clustering.predict`: match the columns of new rows, prepare them as the table was, and assign them."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from matr._auto.prepare import Preparation
from matr._auto.prepare.mixed_columns import value_codes
from matr._ensemble.sample import Projection, nearest_rows
from matr._utils.matrices import Array, Matrix
from matr._utils.text import listed
from matr.io._objects import as_points, is_table
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.missing import detect_missing_codes
from matr.io.tables.points import Points, as_category


@dataclass
class NearestRow:
    """Gives a prepared row the cluster of the nearest row that was clustered."""

    preparation: Preparation
    projection: Projection
    rows: Array  # after the projection
    labels: Array

    def __call__(self, rows: Array) -> Array:
        rows = self.projection.transform(self.preparation.coordinates(rows))
        return self.labels[nearest_rows(self.rows, rows, verbose=False)]


@dataclass
class Predictor:
    columns: list[str]  # all the columns of the clustered table that were read as numbers
    has_names: bool
    preparation: Preparation
    assign: Callable[[Array], Array]
    numbering: Array  # the final number of each cluster that `assign` names
    numeric_columns: list[str]  # those of `columns` that the preparation does not treat as categories
    declared_missing: Sequence[str]  # the user's codes for a missing value
    missing_codes: dict[str, list[float]]  # the detected codes, by column

    def predict(self, X: object) -> Array:
        numbers, categories = self._matched(_as_rows(X, [*self.columns, *self.preparation.categories]))
        known = zip(self.preparation.categories, self.preparation.category_values, strict=True)
        for (name, known_values), values in zip(known, categories, strict=True):
            if new := sorted(set(values[value_codes(values, known_values) < 0]) - {""}):
                warnings.warn(
                    f"column {name!r} has values that are new, and are ignored: {listed(new)}",
                    stacklevel=3,
                )
        if self.preparation.metric == "euclidean" and not sparse.issparse(numbers):
            found = sorted({code for codes in detect_missing_codes(numbers).values() for code in codes})
            if found:
                warnings.warn(
                    f"the new rows hold {found}, which count as numbers and not as missing", stacklevel=3
                )
        usable, rows = self.preparation.transform(numbers, categories)
        labels = np.full(len(usable), -1)
        if usable.any():
            labels[usable] = self.numbering[self.assign(rows)]
        return labels

    def _matched(self, X: object) -> tuple[Matrix, list[Array]]:
        """Return the numeric and the categorical columns that the preparation uses, in its order."""
        numbers = [self.numeric_columns[index] for index in self.preparation.indices]
        as_numbers = [name for name in self.preparation.categories if name in self.columns]
        as_texts = [name for name in self.preparation.categories if name not in as_numbers]
        options = ColumnOptions(missing=None if isinstance(X, Points) else list(self.declared_missing))
        is_array_of_texts = bool(as_texts) and not self.has_names and not isinstance(X, Points)
        by_name = self.has_names or bool(as_texts)
        if (is_table(X) or is_array_of_texts) and by_name and len(set(numbers)) == len(numbers):
            options = replace(options, columns=numbers + as_numbers + as_texts, categories=as_texts)
            points = as_points(X, options)
        else:
            points = replace(as_points(X, options))
            if points.columns == self.columns or not (points.has_names and self.has_names):
                self._check_positions(points)
                points.columns = self.columns
        codes = self.missing_codes
        points.set_missing({index: codes[name] for index, name in enumerate(points.columns) if name in codes})
        points = points.with_categories(_indices_of(as_numbers, points.columns).tolist())

        available = {**points.attributes, **points.categories}
        _indices_of(self.preparation.categories, list(available))
        is_alike = points.columns == self.numeric_columns  # even if names are repeated
        indices = self.preparation.indices if is_alike else _indices_of(numbers, points.columns)
        known = zip(self.preparation.categories, self.preparation.category_values, strict=True)
        return points.X[:, indices], [as_category(available[name], declared=values) for name, values in known]

    def _check_positions(self, points: Points) -> None:
        if len(points.columns) != len(self.columns):
            raise ValueError(
                f"the new rows have {len(points.columns):,} numeric columns, but the clustered table had "
                f"{len(self.columns):,}; a single row needs the shape (1, {len(self.columns)})"
            )
        if self.has_names and not points.has_names:
            warnings.warn(
                f"the new rows have no column names, and are taken to be {listed(self.columns)}", stacklevel=5
            )


def _as_rows(X: object, names: list[str]) -> object:
    """Turn one row given as a Series or a dictionary, or a list of dictionaries, into a DataFrame."""
    if isinstance(X, pd.Series) and not isinstance(X.index, pd.RangeIndex):
        is_one_row = bool(set(map(str, X.index)) & set(names))
        X = X.to_dict() if is_one_row else X
    if isinstance(X, dict):
        return pd.DataFrame(X if all(np.ndim(value) for value in X.values()) else [X])
    return pd.DataFrame(X) if isinstance(X, list) and X and isinstance(X[0], dict) else X


def _indices_of(needed: list[str], names: list[str]) -> Array:
    counts, index_of = Counter(names), {name: index for index, name in enumerate(names)}
    if missing := [name for name in needed if name not in index_of]:
        raise ValueError(f"the new rows lack the column {listed(sorted(missing))}")
    if repeated := [name for name in dict.fromkeys(needed) if counts[name] > 1]:
        raise ValueError(
            f"several columns are named {listed(repeated)}; give all in the clustered table's order"
        )
    return np.array([index_of[name] for name in needed], dtype=int)
