"""Reducing a prepared table to a sample of its rows and to few columns, among which neighbours are found."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors

from matr._utils.matrices import Array
from matr._utils.text import progress

MAX_ROWS = 10_000  # larger tables are clustered through a sample
ROWS_PER_CLUSTER = 10  # a sample has at least so many rows for each cluster that is asked for
MAX_COLUMNS = 50  # wider tables are reduced to principal components, as is usual for cells and images
MAX_TREE_COLUMNS = 6  # beyond these, comparing all pairs is quicker than a tree

Jitter = Callable[[Array, np.random.Generator], Array]


def principal_components(rows: Array, seed: int) -> Array:
    """Return the rows on their first principal axes, as an array whatever ``transform_output`` is set to."""
    return np.asarray(PCA(min(MAX_COLUMNS, *rows.shape), random_state=seed).fit_transform(rows))


@dataclass
class Projection:
    """Centres and scales prepared rows, after reducing many columns to their principal components."""

    components: PCA | None = None
    centre: Array | float = 0.0
    unit: float = 1.0

    def transform(self, rows: Array) -> Array:
        if self.components is not None:
            rows = np.asarray(self.components.transform(rows))  # whatever transform_output is set to
        return (rows - self.centre) / self.unit


@dataclass
class Sample:
    rows: Array
    jittered: Array  # the same rows with noise added, since the steps of rounding would pass for density dips
    nearest: Array  # for each row of the table, the row of the sample whose label it takes
    projection: Projection
    members: Array  # the rows of the table that are in the sample
    notes: list[str] = field(default_factory=list)


def draw_sample(
    rows: Array, counts: Array, n_clusters: int | None, seed: int, verbose: bool, jitter: Jitter | None = None
) -> Sample:
    """Draw a sample of the table whose distinct, sorted `rows` occur `counts` times.

    The rows are sorted so that nothing depends on their order in the input.
    """
    rng, notes = np.random.default_rng(seed), []
    # If nearly every row occurs several times, that factor says nothing about the density.
    copies = np.ceil(counts / np.quantile(counts, 0.1, method="lower")).astype(int)
    if n_clusters and len(rows) < ROWS_PER_CLUSTER * n_clusters:
        copies[:] = 1  # otherwise the copies of one row might form two clusters, which then count as one
    size = max(MAX_ROWS, ROWS_PER_CLUSTER * (n_clusters or 0))
    source = rng.permutation(np.repeat(np.arange(len(rows)), copies))[:size]
    if copies.sum() > size:
        notes.append(f"clustered a sample of {size:,} rows, whose nearest members label the others")

    sample = rows[source] if jitter is None else jitter(rows[source], rng)
    without_ties = jittered(sample, rng)
    if copies.max() > 1:  # duplicate rows would be each other's only neighbours
        sample = np.where(counts[source, None] > 1, without_ties, sample)
    projection = Projection()
    if sample.shape[1] > MAX_COLUMNS:
        projection.components = PCA(min(MAX_COLUMNS, len(sample)), random_state=seed).fit(sample)
        notes.append(f"reduced the columns to {projection.components.n_components} principal components")
    # Far from zero, distances lose their digits; and the mixtures' floor on variances is relative to 1.
    reduced = projection.transform(sample)
    projection.centre = np.median(reduced, axis=0)
    extent = np.abs(reduced - projection.centre).max(axis=1)
    projection.unit = np.median(extent) or extent.max() or 1
    sample, without_ties, rows = map(projection.transform, (sample, without_ties, rows))

    n_copies = np.bincount(source, minlength=len(rows))
    members, absent = np.flatnonzero(n_copies), n_copies == 0
    nearest = np.empty(len(rows), int)
    nearest[source] = np.arange(len(source))
    nearest[n_copies > 1] = nearest_rows(sample, rows[n_copies > 1], verbose=False)
    nearest[absent] = nearest[members][nearest_rows(rows[members], rows[absent], verbose)]
    return Sample(sample, without_ties, nearest, projection, members, notes)


def jittered(X: Array, rng: np.random.Generator) -> Array:
    """Add uniform noise of up to half the median step between a column's values, which undoes rounding."""
    steps = [np.diff(np.unique(column)) for column in X.T]
    return X + rng.uniform(-0.5, 0.5, X.shape) * [np.median(step) if len(step) else 0 for step in steps]


def nearest_rows(sample: Array, rows: Array, verbose: bool) -> Array:
    """Return, for each of the `rows`, the index of the nearest row of `sample`."""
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
