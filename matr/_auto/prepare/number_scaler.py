"""Scaling the numeric columns of a table, and filling in their missing values."""

from enum import Enum, auto

import numpy as np

from matr._auto.prepare.imputation import Imputer
from matr._auto.prepare.scales import Location, log_shifts, proportional_columns, robust_range
from matr._utils.matrices import Array
from matr._utils.text import listed
from matr.io.tables.kinds import MAX_NARROW_COLUMNS, Column, Kind, coordinate_pairs


class Scaling(Enum):
    NONE = auto()
    STANDARD = auto()  # to unit variance, as in the paper
    RANGE = auto()  # to unit range, after logarithms of the skewed columns


class NumberScaler:
    """Fitted to the numeric columns X. Each latitude with its longitude comes last in its output."""

    def __init__(self, X: Array, columns: list[Column], scaling: Scaling, seed: int) -> None:
        width, kinds = len(columns), np.array([column.kind for column in columns])
        self.shifts = np.full(width, np.nan)  # what is added before the logarithm; NaN where none is taken
        self.lows, self.spans = np.zeros(width), np.ones(width)
        self.steps = np.zeros(width)  # between the values of a count or a rating; 0 for other columns
        self.locations: list[Location] = []
        self.imputer: Imputer | None = None
        if not columns:
            return
        if scaling is Scaling.STANDARD:
            self.lows, self.spans = np.nanmean(X, axis=0), np.nanstd(X, axis=0)
        elif scaling is Scaling.RANGE:
            self.locations = [Location(X, pair) for pair in _latitudes_with_longitudes(X, columns)]
            self.shifts = np.where(np.isin(kinds, [Kind.ORDINAL, Kind.COORDINATE]), np.nan, log_shifts(X))
            self.lows, self.spans = robust_range(self._logged(X))
        # Among many columns, the steps of one are too small to matter.
        is_discrete = np.isin(kinds, [Kind.COUNT, Kind.ORDINAL]) & (width <= MAX_NARROW_COLUMNS)
        for index in np.flatnonzero(is_discrete):
            values = np.unique(X[~np.isnan(X[:, index]), index])
            self.steps[index] = np.fmin(np.diff(values).min(), self.shifts[index])
        self.proportional = {
            index: [other for other in proportional_columns(X, index) if not self.steps[other]]
            for index in np.flatnonzero(self.steps).tolist()
        }
        self.imputer = Imputer(self.scaled(X), seed)

    @property
    def is_log_scaled(self) -> Array:
        return ~np.isnan(self.shifts)

    @property
    def is_ordinary(self) -> Array:
        """For each column, whether it is neither a latitude nor a longitude."""
        return ~np.isin(range(len(self.shifts)), [location.indices for location in self.locations])

    def transform(self, X: Array) -> Array:
        return self.scaled(X) if self.imputer is None else self.imputer.fill(self.scaled(X))

    def scaled(self, X: Array) -> Array:
        """Return the scaled columns with their missing values still missing."""
        scaled = (self._logged(X) - self.lows) / self.spans
        if not self.locations:
            return scaled
        on_the_globe = [location.transform(X) for location in self.locations]
        return np.column_stack([scaled[:, self.is_ordinary], *on_the_globe])

    def jitter(self, rows: Array, rng: np.random.Generator) -> Array:
        """Add noise of up to half a step to the counts and ratings of scaled rows, in the original units."""
        if not self.steps.any():
            return rows
        ordinary, is_log_scaled = self.is_ordinary, self.is_log_scaled
        X: Array = np.zeros((len(rows), len(self.steps)))
        X[:, ordinary] = rows[:, : ordinary.sum()] * self.spans[ordinary] + self.lows[ordinary]
        X[:, is_log_scaled] = np.exp(X[:, is_log_scaled]) - self.shifts[is_log_scaled]
        noise = rng.uniform(-0.5, 0.5, X.shape) * self.steps
        for index, totals in self.proportional.items():
            X[:, totals] *= 1 + (noise[:, index] / X[:, index].clip(min=1))[:, None]
        X += noise
        X[:, is_log_scaled] = np.log(np.maximum(X + self.shifts, self.shifts / 2)[:, is_log_scaled])
        return np.c_[((X - self.lows) / self.spans)[:, ordinary], rows[:, ordinary.sum() :]]

    def _logged(self, X: Array) -> Array:
        is_log_scaled = self.is_log_scaled
        if is_log_scaled.any():
            X = X.copy()
            X[:, is_log_scaled] = np.log(X[:, is_log_scaled].clip(min=0) + self.shifts[is_log_scaled])
        return X


def _latitudes_with_longitudes(X: Array, columns: list[Column]) -> list[tuple[int, int]]:
    """Pair each latitude with its longitude: by their names or, if the user declared them, by their order."""
    if not (coordinates := [i for i, column in enumerate(columns) if column.kind is Kind.COORDINATE]):
        return []
    pairs = [pair for pair in coordinate_pairs([c.name for c in columns], X) if set(pair) <= set(coordinates)]
    rest = [i for i in coordinates if columns[i].is_declared and not np.isin(i, pairs)]
    if len(rest) % 2 or (np.abs(X[:, rest[::2]]) > 90).any() or (np.abs(X[:, rest]) > 360).any():
        raise ValueError(
            "coordinates come in pairs, a latitude and then a longitude in degrees, which "
            f"{listed([columns[i].name for i in rest])} are not"
        )
    pairs += zip(rest[::2], rest[1::2], strict=True)
    return [pair for pair in pairs if (~np.isnan(X[:, pair]).any(axis=1)).sum() > 1]
