"""Columns of measurements and categories, put on one scale."""

from enum import Enum, auto

import numpy as np
import pandas as pd
from scipy import stats
from sklearn.neighbors import NearestNeighbors

from matr._auto.prepare.base import Preparation, distinct_rows
from matr._auto.prepare.categories import worth_using
from matr._auto.table import MAX_COLUMNS
from matr._matrices import Array, Matrix, dense
from matr._text import counted, listed
from matr.io.tables.points import Points, usable_rows

SKEWED = 1.5  # between a bell's skewness, 0, and an exponential's, 2
DECADE = 10  # large values must be this many times the small ones, or a logarithm changes little
CROWDED = 0.4  # of the rows in the lowest tenth of the range, as when one group spends far more
RATINGS = 11  # values: a scale from 0 to 10 has equal steps, however skewed
CODE_VALUES = 20  # a column with no more values than this may be a year, a month or a batch
MEASURED_VALUES = 4  # times as many values as the code has, in a column that is surely a measurement
RELATED = 0.1  # of a code's variance, that the measurements must explain
PROBED_ROWS = 2_000


class Scaling(Enum):
    NONE = auto()
    STANDARD = auto()  # the paper's
    RANGE = auto()


class Columns(Preparation):
    def __init__(self, points: Points, scaling: Scaling, seed: int) -> None:
        super().__init__(points)
        X = dense(points.X)
        varies = np.fmax.reduce(X, initial=-np.inf) > np.fmin.reduce(X, initial=np.inf)
        self.places = np.flatnonzero(varies)
        if not varies.all():
            self.notes.append(
                f"left out constant column {listed([points.columns[at] for at in np.flatnonzero(~varies)])}"
            )
        X = X[:, varies]
        self.medians = np.nanmedian(X, axis=0) if X.size else np.empty(0)
        self.shifts = np.full(X.shape[1], np.nan)  # what is added before the logarithm; NaN for none
        self.lows, self.spans = np.zeros(X.shape[1]), np.ones(X.shape[1])
        if X.size and scaling is not Scaling.NONE:
            _, filled = usable_rows(X)
            if len(filled) > 1:
                self._fit_scale(points, filled, scaling, seed)

        self._choose_categories(points, scaling, seed)
        self._note_used(points)
        if scaling is not Scaling.NONE and len(self.places):
            self.notes.append("put the columns on one scale")
        n_missing = np.isnan(dense(points.X)[:, self.places]).sum(axis=1)
        if n_filled := ((n_missing > 0) & self._are_half_full(n_missing)).sum():
            self.warnings.append(
                f"missing values in {counted(n_filled, 'row')} were filled with their column's median"
            )

    @property
    def is_logged(self) -> Array:
        return ~np.isnan(self.shifts)

    def transform(self, X: Matrix, categories: list[Array]) -> tuple[Array, Array]:
        X = dense(X)
        n_missing = np.isnan(X).sum(axis=1)
        usable = self._are_half_full(n_missing)
        if categories:  # a missing answer is a level of its own, unless the whole row is missing
            usable &= np.logical_or.reduce([n_missing < X.shape[1], *(values != "" for values in categories)])
        codes = [
            levels.get_indexer(values[usable]) for levels, values in zip(self.levels, categories, strict=True)
        ]
        return usable, np.column_stack([self._scaled(X[usable]), *codes])

    def _are_half_full(self, n_missing: Array) -> Array:
        return 2 * n_missing <= len(self.places) + len(self.categories)

    def _scaled(self, X: Array) -> Array:
        return (self._logged(np.where(np.isnan(X), self.medians, X)) - self.lows) / self.spans

    def _logged(self, X: Array) -> Array:
        is_logged = self.is_logged
        if is_logged.any():
            X = X.copy()
            X[:, is_logged] = np.log(X[:, is_logged].clip(min=0) + self.shifts[is_logged])
        return X

    def _fit_scale(self, points: Points, X: Array, scaling: Scaling, seed: int) -> None:
        if scaling is Scaling.STANDARD:
            self.lows, self.spans = X.mean(axis=0), np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), 1)
            return
        self.shifts = log_shifts(X)
        self.lows, self.spans = robust_range(self._logged(X))
        names = np.array(points.columns, dtype=object)
        if not points.are_chosen and (codes := unrelated_codes(self._scaled(X), seed)).any():
            self.warnings.append(
                f"left out column {listed(list(names[self.places[codes]]))}, which has few values and is "
                "unrelated to the measurements, like a year or a batch; --columns (columns=) keeps it"
            )
            self.places, self.medians, self.shifts, self.lows, self.spans = (
                values[~codes] for values in (self.places, self.medians, self.shifts, self.lows, self.spans)
            )
        if skewed := list(names[self.places[self.is_logged]]):
            self.notes.append(f"took logarithms of the skewed column {listed(skewed)}")

    def _choose_categories(self, points: Points, scaling: Scaling, seed: int) -> None:
        varying = {name: values for name, values in points.categories.items() if len(set(values)) > 1}
        self._leave_out([name for name in points.categories if name not in varying], "constant")
        if varying and len(self.places) and not points.are_chosen:
            if scaling is not Scaling.RANGE:
                return self._leave_out(list(varying), "categories have no unit; --columns uses them")
            if not worth_using(self._scaled(dense(points.X)[:, self.places]), list(varying.values()), seed):
                return self._leave_out(list(varying), "unrelated to any other category; --columns uses it")
        self.categories = list(varying)
        self.levels = [pd.Index(sorted(set(values)), dtype=object) for values in varying.values()]


def robust_range(X: Array) -> tuple[Array, Array]:
    """Where each column starts, and its range less what far outliers add to it.

    Unlike the standard deviation, the range does not shrink a column for holding separate groups.
    """
    low, high = np.quantile(X, [0.02, 0.98], axis=0)
    whole = np.ptp(X, axis=0)
    return low, np.where(high > low, np.minimum(whole, 2 * (high - low)), np.where(whole > 0, whole, 1))


def log_shifts(X: Array) -> Array:
    """For each column of amounts, what to add before taking logarithms; NaN for any other column."""
    shifts = np.full(X.shape[1], np.nan)
    for at in np.flatnonzero(X.min(axis=0) >= 0):
        values = np.sort(X[:, at])[:: max(len(X) // 10_000, 1)]
        if len(np.unique(values)) > RATINGS and _are_amounts(values):
            shifts[at] = np.quantile(values[values > 0], 0.02)
    # The columns of a wide table are of one kind, and a few of them are skewed by chance.
    if X.shape[1] > MAX_COLUMNS and np.isnan(shifts).mean() > 1 / 2:
        shifts[:] = np.nan
    return shifts


def _are_amounts(values: Array) -> bool:
    """Whether they span a decade, and the large ones would squeeze the others together."""
    positive = values[values > 0]  # a heap of zeros is not squeezed, and a logarithm would set it apart
    least, small, large, most = np.quantile(positive, [0.02, 0.05, 0.95, 0.98])
    if large < DECADE * small:
        return False
    skew, log_skew = stats.skew(values / large), stats.skew(np.log(values + least))
    return bool((skew >= SKEWED or np.mean(positive < most / DECADE) >= CROWDED) and abs(log_skew) < skew)


def unrelated_codes(rows: Array, seed: int) -> Array:
    """Which columns have few values that the measurements beside them do not predict.

    The steps of such a column would part the rows more cleanly than any true cluster does.
    """
    probe = rows[distinct_rows(rows, seed)[:PROBED_ROWS]]
    n_values = (np.diff(np.sort(probe, axis=0), axis=0) != 0).sum(axis=0) + 1
    is_code = (n_values > 1) & (n_values <= CODE_VALUES)
    is_code &= n_values.max() > max(MEASURED_VALUES * n_values[is_code].max(initial=0), CODE_VALUES)
    if not 0 < is_code.sum() <= len(is_code) / 2:  # where codes are the data, they are left alone
        return np.zeros(len(is_code), bool)
    neighbours = NearestNeighbors(n_neighbors=10).fit(probe[:, ~is_code]).kneighbors(return_distance=False)
    for column in np.flatnonzero(is_code):
        values = probe[:, column]
        error = np.mean((values - values[neighbours].mean(axis=1)) ** 2)
        is_code[column] = error > (1 - RELATED) * values.var()
    return is_code
