"""The preparation of an ordinary table: choosing which of its numeric and categorical columns to use."""

import numpy as np
import pandas as pd
from sklearn.preprocessing import minmax_scale

from matr._auto.prepare import relevance
from matr._auto.prepare.number_scaler import NumberScaler, Scaling
from matr._auto.prepare.preparation import Preparation
from matr._ensemble.sample import MAX_ROWS
from matr._utils.matrices import Array, Matrix, dense
from matr._utils.order import column_order
from matr._utils.samples import shuffled_rows
from matr._utils.text import counted, listed
from matr.io.tables.columns import NON_FEATURE_KINDS
from matr.io.tables.kinds import Kind
from matr.io.tables.points import Points


class Columns(Preparation):
    """Leaves out constant and irrelevant columns, scales the numbers and encodes the categories."""

    def __init__(self, points: Points, scaling: Scaling, seed: int) -> None:
        super().__init__(points)
        copy = points.one_copy()
        indices, categories = _in_own_order(copy, *self._varying_features(copy))
        self.indices, columns = np.array(indices, dtype=int), [points.number_columns[i] for i in indices]
        self.scaler = NumberScaler(dense(copy.X)[:, indices], columns, scaling, seed)
        self.locations = self.scaler.locations
        if indices and scaling is not Scaling.RANGE and not points.are_chosen:
            self._leave_out(
                [name for name in points.categories if name in categories],
                "categories have no unit; --columns uses them",
            )
            categories = {}
        self._select_columns(copy, categories, scaling is Scaling.RANGE and not points.are_chosen, seed)
        self._count_missing(points)
        if skewed := [points.columns[index] for index in np.sort(self.indices[self.is_log_scaled])]:
            self.notes.append(f"took logarithms of the skewed column {listed(skewed)}")
        self._note_used(points)
        if scaling is not Scaling.NONE and len(self.indices):
            self.notes.append("put the columns on one scale")

    @property
    def is_log_scaled(self) -> Array:
        return self.scaler.is_log_scaled

    def transform(self, X: Matrix, categories: list[Array]) -> tuple[Array, Array]:
        X = dense(X)
        usable = self._are_usable(X, categories)
        codes = [
            value_codes(values[usable], known)
            for known, values in zip(self.category_values, categories, strict=True)
        ]
        return usable, np.column_stack([self.scaler.transform(X[usable]), *codes])

    def jitter(self, rows: Array, rng: np.random.Generator) -> Array:
        return self.scaler.jitter(rows, rng)

    def _are_usable(self, X: Array, categories: list[Array]) -> Array:
        """A row needs half as many values as most rows have, or several from which the others follow."""
        usual = self.median_n_values or len(self.indices) + len(self.categories)
        usable = _n_values_by_row(X, categories) >= usual / 2
        in_doubt = ~usable & ((~np.isnan(X)).sum(axis=1) > 1)
        if in_doubt.any() and self.scaler.imputer is not None:
            usable[in_doubt] = self.scaler.imputer.are_determined(self.scaler.scaled(X[in_doubt]))
        return usable

    def _varying_features(self, points: Points) -> tuple[list[int], dict[str, Array]]:
        """Return the numeric and the categorical columns that are features and are not constant."""
        X = dense(points.X)
        varies = np.fmax.reduce(X, initial=-np.inf) > np.fmin.reduce(X, initial=np.inf)
        categories = {name: values for name, values in points.categories.items() if len(set(values)) > 1}
        self._leave_out([points.columns[index] for index in np.flatnonzero(~varies)], "constant")
        self._leave_out([name for name in points.categories if name not in categories], "constant")
        # In panel data, the year and the person's id are read with the features, but do not describe a row.
        others = {
            c.name: c.reason for c in points.all_columns if c.kind in NON_FEATURE_KINDS and not c.left_out
        }
        others.pop(points.id_column or "", None)
        for name, reason in others.items():
            self._leave_out([name], reason)
        indices = [index for index in np.flatnonzero(varies).tolist() if points.columns[index] not in others]
        categories = {name: values for name, values in categories.items() if name not in others}
        if others and not indices and not categories:
            raise ValueError(f"there is no column to cluster; {'; '.join(self.notes)}; --columns names some")
        return indices, categories

    def _select_columns(
        self, points: Points, categories: dict[str, Array], may_leave_out: bool, seed: int
    ) -> None:
        """Leave out the irrelevant categorical columns, and fix the values of the others."""
        if not categories:
            return
        X, rng = dense(points.X)[:, self.indices], np.random.default_rng(seed)
        keys = np.column_stack([X, *(pd.factorize(values, sort=True)[0] for values in categories.values())])
        rows = shuffled_rows(keys, seed, with_duplicates=True)[:MAX_ROWS]
        numbers = self.jitter(self.scaler.transform(X[rows]), rng)
        sampled = {name: values[rows] for name, values in categories.items()}
        if may_leave_out and len(self.indices):
            reasons = relevance.categories_to_leave_out(numbers, sampled, seed)
            for reason in dict.fromkeys(reasons.values()):
                self._leave_out([name for name in points.categories if reasons.get(name) == reason], reason)
            sampled = {name: values for name, values in sampled.items() if name not in reasons}

        self.categories, with_missing = list(sampled), relevance.informative_missing(numbers, sampled)
        for name in self.categories:
            values = set(categories[name])
            if name not in with_missing and not relevance.is_checkbox(categories[name]):
                values.discard("")
            self.category_values.append(pd.Index(sorted(values), dtype=object))
        if with_missing:
            self.notes.append(
                f"in column {listed(with_missing)}, a missing value is related to other columns, so it "
                "counts as a value of its own"
            )

    def _count_missing(self, points: Points) -> None:
        X = dense(points.X)[:, self.indices]
        categories = [points.categories[name] for name in self.categories]
        self.median_n_values = float(np.median(_n_values_by_row(X, categories)))
        if self.median_n_values < len(self.indices) + len(self.categories):
            self.why_unusable = "with under half as many values as most rows have"
        if n_filled := (np.isnan(X).any(axis=1) & self._are_usable(X, categories)).sum():
            self.warnings.append(
                f"missing values in {counted(n_filled, 'row')} were estimated from the values that "
                "those rows have"
            )
            if self.scaler.imputer is not None and not self.scaler.imputer.are_columns_connected:
                self.warnings.append(
                    "the columns fall into sets of which no row has two, so rows from different sets cannot "
                    "be compared; cluster each set by itself, with --columns (columns=)"
                )


def _in_own_order(
    points: Points, indices: list[int], categories: dict[str, Array]
) -> tuple[list[int], dict[str, Array]]:
    """Sort the columns by their values, in any unit. Coordinates keep their order, which pairs them."""
    codes = [pd.factorize(values, sort=True)[0] for values in categories.values()]
    X = np.column_stack([dense(points.X)[:, indices], *codes])
    order = column_order(np.nan_to_num(minmax_scale(X), nan=-1)).tolist() if X.size else []
    numbers = [indices[at] for at in order if at < len(indices)]
    names = dict(enumerate(categories, len(indices)))
    numbers.sort(key=lambda index: index if points.number_columns[index].kind is Kind.COORDINATE else -1)
    return numbers, {names[at]: categories[names[at]] for at in order if at in names}


def _n_values_by_row(X: Array, categories: list[Array]) -> Array:
    """Count each row's values. A missing category may be informative, and counts unless all is missing."""
    n_numbers = (~np.isnan(X)).sum(axis=1)
    has_any = np.logical_or.reduce([n_numbers > 0, *(values != "" for values in categories)])
    return (n_numbers + len(categories)) * has_any


def value_codes(values: Array, known: pd.Index) -> Array:
    """Return the index of each value among the `known` ones, ignoring letter case; -1 for a new value."""
    codes = known.get_indexer(values)
    folded = {value.casefold(): code for code, value in enumerate(known)}
    codes[codes < 0] = [folded.get(value.casefold(), -1) for value in values[codes < 0]]
    return codes
