"""`Points`, the form that every table takes once it is read, whether from a file or from memory."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array, Matrix, dense
from matr._utils.samples import one_copy, row_keys
from matr.io._names import display_names
from matr.io._numbers import StoredText, is_missing
from matr.io.tables.kinds import Column


@dataclass
class Points:
    """A table that is ready for clustering, as `matr.io.read_points` returns it.

    Parameters
    ----------
    X, ids, columns, notes, warnings, attributes, categories : object
        The values of the attributes below. `matr.io.read_points` supplies them.
    has_names, are_chosen, id_column, all_columns, number_columns, subjects : object
        Details of the columns, which the clustering uses internally.
    missing_codes, declared_missing : object
        The codes for a missing value that were detected, and those that the user gave.

    Attributes
    ----------
    X : ndarray or scipy.sparse.csr_array of shape (n_rows, n_columns)
        The numeric columns, with NaN for a missing value.
    ids : ndarray of shape (n_rows,)
        The rows' ids, or their numbers if the table has no ids.
    columns : list of str
        The names of the columns of `X`.
    notes : list of str
        How the input was read, such as which columns were left out and why.
    warnings : list of str
        The guesses that were made in reading the input, which the user should check.
    attributes : dict of ndarray
        Columns as they were read, by name, including those that are not features. They help to describe
        the clusters, and may hold the true labels.
    categories : dict of ndarray
        The categorical columns by name, as strings, with "" for a missing value.
    id_column : str or None
        The name of the column that gave the ids, if one did.
    missing_codes : dict of list of float
        The numbers, such as 99, that were detected as codes for a missing value, by column name.
    names : ndarray of shape (n_rows,)
        The rows' names for display: "name (id)" if a column holds names, and otherwise the ids.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from matr.io import read_points
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "shells.csv"
    ...     _ = path.write_text("width,found\\n1.5,2021-03-09\\n1.7,2021-03-10\\n4.2,2021-04-02\\n")
    ...     points = read_points(path)
    >>> points.columns, points.X.shape
    (['width'], (3, 1))
    >>> points.notes
    ["left out column 'found' (dates)"]
    """

    X: Matrix
    ids: Array
    columns: list[str]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    categories: dict[str, Array] = field(default_factory=dict)
    has_names: bool = True  # False if the columns are only numbered
    are_chosen: bool = False  # whether the user chose the columns, so that none may be left out
    id_column: str | None = None
    all_columns: list[Column] = field(default_factory=list)  # every column of the table, in order
    number_columns: list[Column] = field(default_factory=list)  # those that are in X
    # In repeated measures, the columns that may name the person or thing that each row belongs to.
    subjects: dict[str, Array] = field(default_factory=dict)
    missing_codes: dict[str, list[float]] = field(default_factory=dict)
    declared_missing: list[str] = field(default_factory=list)  # the user's codes for a missing value

    @property
    def names(self) -> Array:
        """The rows' names for display."""
        if self.subjects and self.id_column is None:
            subjects = next(iter(self.subjects.values()))
            return np.array([f"{name} ({row})" for name, row in zip(subjects, self.ids, strict=True)], object)
        return display_names(self.ids, self.left_out)

    @property
    def left_out(self) -> dict[str, Array]:
        """The attributes that are neither features nor the ids."""
        taken = {*self.columns, *self.categories, self.id_column}
        return {name: values for name, values in self.attributes.items() if name not in taken}

    def one_copy(self) -> "Points":
        """Return the features of one copy of the table, if it is repeated whole."""
        numbers = [row_keys(self.X, np.random.default_rng(0))] if sparse.issparse(self.X) else self.X.T
        rows = one_copy([*numbers, *self.categories.values()], len(self.ids))
        if len(rows) == len(self.ids):
            return self
        categories = {name: values[rows] for name, values in self.categories.items()}
        return replace(self, X=self.X[rows], ids=self.ids[rows], categories=categories)

    def with_categories(self, indices: list[int]) -> "Points":
        """Return a copy in which the columns of `X` at these indices have become categorical."""
        if not indices:
            return self
        categories = dict(self.categories)
        for col in indices:
            codes, values = pd.factorize(dense(self.X[:, [col]])[:, 0])
            text = np.array([*(f"{value:.15g}" for value in values), ""], dtype=object)[codes]
            categories[unique_name(self.columns[col], categories, col)] = text
        order = {column.name: col for col, column in enumerate(self.all_columns)}
        kept = np.setdiff1d(np.arange(len(self.columns)), indices)
        return replace(
            self,
            X=self.X[:, kept],
            columns=[self.columns[col] for col in kept],
            number_columns=[self.number_columns[col] for col in kept],
            categories=dict(sorted(categories.items(), key=lambda item: order.get(item[0], len(order)))),
        )

    def set_missing(self, codes: dict[int, list[float]]) -> int:
        """Replace missing-value `codes`, given by column index, by NaN, and return how many cells changed."""
        is_code = {col: np.isin(dense(self.X[:, [col]])[:, 0], values) for col, values in codes.items()}
        if n_cells := sum(int(found.sum()) for found in is_code.values()):
            self.X = np.array(dense(self.X))  # the caller's array must not change
            for col, found in is_code.items():
                self.X[found, col] = np.nan
        return n_cells


def as_category(text: Array, missing_codes: list[str] | None = None, declared: Container[str] = ()) -> Array:
    """Return a column of text as categorical values, in one spelling whichever program wrote them.

    Missing values become "", whole numbers lose a final ".0", and true and false are put in lower case. A
    word such as NA is a value if it is among those `declared`.
    """

    def normalised(value: str) -> str:
        value = value if isinstance(value, StoredText) else value.strip()
        value = value[:-2] if re.fullmatch(r"-?\d+\.0", value) else value
        if (is_missing(value) and value not in declared) or value in (missing_codes or []):
            return ""
        return value.lower() if value.lower() in ("true", "false") else value

    codes, values = pd.factorize(text)
    return np.array([normalised(value) for value in values], dtype=object)[codes]


def unique_name(name: str, taken: dict[str, Array], col: int) -> str:
    """Return the name, with the column's number appended if the name is already taken."""
    return f"{name} (column {col + 1})" if name in taken else name
