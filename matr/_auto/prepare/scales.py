"""The ways to put a numeric column on a common scale: its range, logarithms, or a location on the globe."""

import numpy as np
import pandas as pd
from scipy import stats

from matr._ensemble.sample import MAX_COLUMNS
from matr._utils.matrices import Array
from matr.io.tables.kinds import MAX_SCALE_VALUES

# A column has a long tail from this skewness on. The normal distribution has 0, and the exponential has 2.
MIN_SKEW = 1.5
DECADE = 10  # large values must be this many times the small ones, or a logarithm changes little
# Within this many degrees of the centre, a flat map shortens no distance by over a seventh.
FLAT_DEGREES = 30
MAX_SLOPE_ERROR = 0.2  # on logarithmic axes, a total rises with its count with the slope 1


def robust_range(X: Array) -> tuple[Array, Array]:
    """Return each column's lower end, and its range without far outliers.

    Unlike the standard deviation, the range does not shrink a column for holding separate groups.
    """
    if np.isnan(X).any():
        low, high = pd.DataFrame(X).quantile([0.02, 0.98]).to_numpy()
    else:
        low, high = np.quantile(X, [0.02, 0.98], axis=0)
    whole = np.fmax.reduce(X) - np.fmin.reduce(X)
    return low, np.where(high > low, np.minimum(whole, 2 * (high - low)), np.where(whole > 0, whole, 1))


def log_shifts(X: Array) -> Array:
    """Return what to add to each skewed, non-negative column before taking logarithms; NaN for the others."""
    shifts = np.full(X.shape[1], np.nan)
    for column in np.flatnonzero(np.fmin.reduce(X) >= 0):
        values = np.sort(X[~np.isnan(X[:, column]), column])[:: max(len(X) // 10_000, 1)]
        if len(np.unique(values)) > MAX_SCALE_VALUES and _need_logarithms(values):
            shifts[column] = np.quantile(values[values > 0], 0.02)
    # The columns of a wide table are of one kind, and a few of them are skewed by chance.
    if X.shape[1] > MAX_COLUMNS and np.isnan(shifts).mean() > 1 / 2:
        shifts[:] = np.nan
    return shifts


def _need_logarithms(values: Array) -> bool:
    """Tell whether the values span a factor of ten, and the large ones would squeeze the others together."""
    positive = values[values > 0]  # many zeros are not squeezed, and a logarithm would set them apart
    lowest, small, large = np.quantile(positive, [0.02, 0.05, 0.95])
    if large < DECADE * small:
        return False
    return bool(stats.skew(values / large) >= max(MIN_SKEW, abs(stats.skew(np.log(values + lowest)))))


def proportional_columns(X: Array, count: int) -> list[int]:
    """Return the columns that are proportional to column `count`, as a bill is to the number of items.

    Unless they move with the count's jitter, each value of the count looks like a cluster.
    """
    rows = X[X[:, count] >= 1]
    if not np.isin([1, 2, 3], rows[:, count]).all():
        return []
    positive = np.flatnonzero((rows > 0).all(axis=0))
    slopes = np.polyfit(np.log(rows[:, count]), np.log(rows[:, positive]), 1)[0]
    return [column for column in positive[abs(slopes - 1) < MAX_SLOPE_ERROR].tolist() if column != count]


class Location:
    """A latitude and a longitude as a point on the sphere, with one unit in all directions."""

    def __init__(self, X: Array, indices: tuple[int, int]) -> None:
        self.indices = list(indices)
        points = _on_the_sphere(X[:, self.indices])
        points = points[~np.isnan(points).any(axis=1)]
        axes = np.linalg.eigh(points.T @ points)[1]  # the last axis points at the centre
        is_flat = (np.abs(points @ axes[:, -1]) > np.cos(np.radians(FLAT_DEGREES))).all()
        is_flat &= np.ptp(np.sign(points @ axes[:, -1])) == 0
        axes = axes[:, :2] if is_flat else axes
        self.axes = axes / robust_range(points @ axes)[1].max()

    def transform(self, X: Array) -> Array:
        return np.einsum("ij,jk->ik", _on_the_sphere(X[:, self.indices]), self.axes.round(9))


def _on_the_sphere(degrees: Array) -> Array:
    latitude, longitude = np.radians(degrees.T)
    points = np.c_[
        np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
    ]
    return np.where(np.isnan(degrees).any(axis=1, keepdims=True), np.nan, points)
