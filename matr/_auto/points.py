"""Cluster a table in one line."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from sklearn.preprocessing import scale
from sklearn.utils import check_random_state

from matr._auto import points_default, table
from matr._auto.confidence import link_support
from matr._auto.result import (
    NO_CLUSTERS,
    Clustering,
    collected_warnings,
    describe,
    edge_of_grid,
    finish,
    settings_table,
)
from matr._consensus import neighborhood_size
from matr._inputs import Points, as_points, usable_rows
from matr._inputs.names import counted, listed
from matr._matrices import Array, Seed, check_n_clusters
from matr.clusterers import GaussianSpectral, bandwidth_grid
from matr.clusterers._neighbors import Neighborhoods
from matr.tune import MATR

METHODS = ("auto", "gaussian")
FEW_VALUES = 5


def cluster_points(
    X: Any,
    n_clusters: int | None = None,
    *,
    method: Literal["auto", "gaussian"] = "auto",
    max_clusters: int | None = None,
    rescale: bool = True,
    random_state: Seed = 0,
    verbose: bool = False,
) -> Clustering:
    """Cluster the rows of a table, and choose the number of clusters unless it is given.

    Parameters
    ----------
    X : array, DataFrame, or the result of `matr.io.read_points`
        A DataFrame's text, id and label columns are left out. Missing values get their column's
        median, and a row that lacks more than half gets cluster -1. X is not modified.
    n_clusters : int, optional
    method : {"auto", "gaussian"}, default="auto"
        The recommended recipe, or the paper's Gaussian kernel, which needs `n_clusters`.
    max_clusters : int, optional
        The most clusters to answer when `n_clusters` is not given. By default there is no limit.
    rescale : bool, default=True
        Put the columns on one scale. Turn it off if they share a unit that matters.
    random_state : int or RandomState, default=0
    verbose : bool, default=False
        Show progress bars.

    Returns
    -------
    Clustering

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> cluster_points(make_moons(400, noise=0.06, random_state=0)[0]).n_clusters_
    2
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "gaussian" and n_clusters is None:
        raise ValueError("the gaussian method needs the number of clusters (-k)")
    points = as_points(X)
    used, features = usable_rows(points.X)
    if len(features) < 2:
        raise ValueError(f"the table has {counted(len(features), 'usable row')}, so nothing to cluster")
    _, first, original, counts = np.unique(
        features, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    distinct = len(first)
    if distinct == 1:
        raise ValueError(f"all {len(features):,} rows are identical, so there is nothing to cluster")
    if n_clusters is not None and n_clusters > distinct:
        raise ValueError(
            f"{n_clusters} clusters were asked for, but there are only {distinct:,} distinct rows"
        )
    for size in {n_clusters, max_clusters} - {None}:
        check_n_clusters(size, distinct if size == n_clusters else 2**31)

    notes, features = [], features[:, np.ptp(features, axis=0) > 0]
    varies = np.fmax.reduce(points.X[used]) > np.fmin.reduce(points.X[used])
    if not varies.all():
        notes.append(
            f"left out constant column {listed([points.columns[at] for at in np.flatnonzero(~varies)])}"
        )
    if rescale:
        features = table.rescaled(features) if method == "auto" else scale(features)
        notes.append("put the columns on one scale")

    seed = check_random_state(random_state).randint(2**31 - 1)
    with collected_warnings() as warned:
        if method == "auto":
            rows = features[first]
            if rescale and (codes := table.unrelated_codes(rows, seed)).any():
                names = listed([points.columns[at] for at in np.flatnonzero(varies)[codes]])
                warned.append(
                    f"left out column {names}, which has few values and is unrelated to the measurements, "
                    "like a year or a batch; --no-rescale (rescale=False) keeps it"
                )
                rows, original, counts = np.unique(
                    features[:, ~codes], axis=0, return_inverse=True, return_counts=True
                )
            result = points_default.cluster(rows, counts, n_clusters, max_clusters, seed, verbose)
            result = result._for_items(original)
        else:
            result = _gaussian(features, n_clusters, seed, verbose)
    if n_clusters is None and max_clusters != 1 and not result.labels_.any():
        warned.append(NO_CLUSTERS)
    warned += _dominating_columns(points, used, result)
    if filled := np.isnan(points.X[np.ix_(used, varies)]).any(axis=1).sum():
        warned.append(f"missing values in {counted(filled, 'row')} were filled with their column's median")
    if not used.all():
        warned.append(
            f"cluster -1 holds {counted((~used).sum(), 'row')} with more than half the values missing"
        )
    result.best_params_ = {"method": method, **result.best_params_}
    return finish(result, points, used, notes, warned)


def _dominating_columns(points: Points, used: Array, result: Clustering) -> list[str]:
    """A year or a code among measurements separates the rows more cleanly than any true cluster does."""
    columns = pd.DataFrame(points.X[used])
    levels = columns.nunique()
    coarse = columns.loc[:, levels.between(2, FEW_VALUES) & (levels.max() > 4 * FEW_VALUES)]
    pure = coarse.groupby(result.labels_).nunique().max() == 1
    if not pure.any():
        return []
    names = listed([points.columns[at] for at in pure.index[pure]])
    return [
        f"the clusters follow column {names}, which has few values; leave it out if it is a code or a date"
    ]


def _gaussian(features: Array, n_clusters: int | None, seed: int, verbose: bool) -> Clustering:
    grid = {"bandwidth": bandwidth_grid(features)}
    search = MATR(GaussianSpectral(), grid, n_clusters=n_clusters, random_state=seed, verbose=verbose)
    scores = settings_table(search.fit(features))
    params = describe(search.best_params_) | {"n_clusters": n_clusters}
    result = Clustering(search.labels_, params, scores, warnings_=edge_of_grid(scores, "bandwidth"))
    size = neighborhood_size(len(features))
    result.confidence_ = link_support(search.labels_, Neighborhoods(features, size).affinity(size))
    return result
