"""A table made ready for finding neighbours: its columns on one scale, and a sample of its rows."""

from dataclasses import dataclass, field

import numpy as np
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors

from matr._candidates import progress
from matr._matrices import Array

MAX_ROWS = 10_000  # larger tables are clustered through a sample
ROWS_PER_CLUSTER = 10  # the least that a sample holds for each cluster asked for
MAX_COLUMNS = 50  # wider ones through their principal components, as is usual for cells and images
MAX_TREE_COLUMNS = 6  # beyond these, comparing all pairs is quicker than a tree
CODE_VALUES = 20  # a column with no more values than this may be a year, a month or a batch
MEASURED_VALUES = 4  # times as many values as the code has, in a column that is surely a measurement
RELATED = 0.1  # of a code's variance, that the measurements must explain
PROBED_ROWS = 2_000


@dataclass
class Sample:
    rows: Array
    unrounded: Array  # the same rows without the steps of rounding, which would pass for valleys
    nearest: Array  # for each row of the table, the row of the sample that stands for it
    notes: list[str] = field(default_factory=list)


def rescaled(X: Array) -> Array:
    """Each column over its range, less what far outliers add to it.

    Unlike the standard deviation, the range does not shrink a column for holding separate groups.
    """
    low, high = np.quantile(X, [0.02, 0.98], axis=0)
    whole = np.ptp(X, axis=0)
    return (X - low) / np.where(
        high > low, np.minimum(whole, 2 * (high - low)), np.where(whole > 0, whole, 1)
    )


def _unrounded(X: Array, rng: np.random.Generator) -> Array:
    """Each value moved at random by up to half the usual step between its column's values."""
    gaps = [np.diff(np.unique(column)) for column in X.T]
    return X + rng.uniform(-0.5, 0.5, X.shape) * [np.median(gap) if len(gap) else 0 for gap in gaps]


def unrelated_codes(rows: Array, seed: int) -> Array:
    """Which columns have few values that the measurements beside them do not predict.

    The steps of such a column would part the rows more cleanly than any true cluster does.
    """
    probe = rows[np.random.default_rng(seed).permutation(len(rows))[:PROBED_ROWS]]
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


def sample_of(rows: Array, counts: Array, n_clusters: int | None, seed: int, verbose: bool) -> Sample:
    """`rows` are distinct and sorted, so that nothing depends on their order, and occur `counts` times."""
    rng, notes = np.random.default_rng(seed), []
    # What nearly every row is repeated by says nothing of density.
    copies = np.ceil(counts / np.quantile(counts, 0.1, method="lower")).astype(int)
    if n_clusters and len(rows) < ROWS_PER_CLUSTER * n_clusters:
        copies[:] = 1  # or the copies of one row might be split, and a cluster be lost
    size = max(MAX_ROWS, ROWS_PER_CLUSTER * (n_clusters or 0))
    source = rng.permutation(np.repeat(np.arange(len(rows)), copies))[:size]
    if copies.sum() > size:
        notes.append(f"clustered a sample of {size:,} rows, whose nearest members label the others")

    sample = rows[source]
    smooth = _unrounded(sample, rng)
    if copies.max() > 1:  # equal rows would be each other's only neighbours
        sample = np.where(counts[source, None] > 1, smooth, sample)
    if sample.shape[1] > MAX_COLUMNS:
        components = PCA(min(MAX_COLUMNS, len(sample)), random_state=seed).fit(sample)
        sample, smooth, rows = map(components.transform, (sample, smooth, rows))
        notes.append(f"reduced the columns to {sample.shape[1]} principal components")

    # Far from zero, distances lose their digits; and the mixtures' floor on variances is relative to 1.
    centre = np.median(sample, axis=0)
    reach = np.abs(sample - centre).max(axis=1)
    unit = np.median(reach) or reach.max() or 1
    sample, smooth, rows = ((points - centre) / unit for points in (sample, smooth, rows))
    nearest = np.empty(len(rows), int)
    nearest[source] = np.arange(len(source))
    absent = np.flatnonzero(np.bincount(source, minlength=len(rows)) != 1)
    nearest[absent] = _nearest(sample, rows[absent], verbose)
    return Sample(sample, smooth, nearest, notes)


def _nearest(sample: Array, rows: Array, verbose: bool) -> Array:
    algorithm = "kd_tree" if sample.shape[1] <= MAX_TREE_COLUMNS else "brute"
    search = NearestNeighbors(n_neighbors=1, algorithm=algorithm).fit(sample)
    nearest = np.empty(len(rows), int)
    starts = range(0, len(rows), MAX_ROWS)
    with progress(len(starts), "placing rows", verbose) as bar:
        for start in starts:
            part = slice(start, start + MAX_ROWS)
            nearest[part] = search.kneighbors(rows[part], return_distance=False)[:, 0]
            bar.update()
    return nearest
