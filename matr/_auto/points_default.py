"""The default recipe for tables. docs/tables.md explains it; benchmarks/ablation.py tests its parts."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KNeighborsClassifier

from matr._auto.points_count import beats_one_gaussian, count_by_leaks, count_by_mixtures, halves
from matr._auto.result import NO_CLUSTERS, Clustering, at_the_limit, describe, settings_table, sizes_table
from matr._matrices import Array, one_hot
from matr.clusterers._neighbors import NeighborSpectral
from matr.gaps import runner_up
from matr.similarity import NegativeLaplacian
from matr.tune import MATR

MAX_ROWS = 8_000  # larger tables are clustered through a sample
FEW_ROWS = 20
MAX_COLUMNS = 100  # wider ones through their principal components
SHAPES: dict[str, Any] = {"estimator": [NeighborSpectral()], "n_neighbors": [5, 10, 30]}
MIXTURES: dict[str, Any] = {
    "estimator": [GaussianMixture(n_init=3, reg_covar=1e-4)],
    "covariance_type": ["full", "tied"],
}


def rescaled(X: Array) -> Array:
    """Each column over its range, less what far outliers add to it.

    Unlike the standard deviation, the range does not shrink a column for holding separate groups.
    """
    low, high = np.quantile(X, [0.02, 0.98], axis=0)
    whole = np.ptp(X, axis=0)
    return (X - low) / np.where(
        high > low, np.minimum(whole, 2 * (high - low)), np.where(whole > 0, whole, 1)
    )


def cluster(X: Array, n_clusters: int | None, most: int | None, seed: int, verbose: bool) -> Clustering:
    # Copies of a row would be each other's only neighbours. Sorting also makes the row order irrelevant.
    rows, original = np.unique(X, axis=0, return_inverse=True)
    notes = []
    if n_clusters is None and len(rows) < FEW_ROWS and len(rows) <= min(len(X) / 5, most or len(X)):
        n_clusters = len(rows)
        notes.append(f"the table repeats just {len(rows)} distinct rows, so each is a cluster")
    if rows.shape[1] > MAX_COLUMNS < len(rows):
        rows = PCA(MAX_COLUMNS, random_state=seed).fit_transform(rows)
        notes.append(f"reduced the columns to {MAX_COLUMNS} principal components")
    rows = rows - rows.mean(axis=0)
    rows /= np.abs(rows).max()
    rows /= np.sqrt(rows.var(axis=0).mean())  # the mixtures' floor on variances is relative to this
    sample, size = rows, max(MAX_ROWS, 10 * (n_clusters or 0))
    if len(rows) > size:
        sample = rows[np.random.default_rng(seed).choice(len(rows), size, replace=False)]
        notes.append(f"clustered a sample of {size:,} rows, whose nearest members label the others")

    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        result = _cluster_sample(sample, n_clusters, most, seed, verbose)
    if sample is not rows:
        result.labels_ = KNeighborsClassifier(weights="distance").fit(sample, result.labels_).predict(rows)
    result.labels_, result.notes_ = result.labels_[original], notes
    return result


def _cluster_sample(
    X: Array, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    if n_clusters is not None:
        result = partition(X, n_clusters, seed, verbose)
        if 1 < n_clusters < len(X) / 20 and not beats_one_gaussian(X, n_clusters, seed):
            result.warnings_.append(NO_CLUSTERS)
        return result

    # On a line or among a handful of rows, every cut crosses about as many neighbour links.
    if X.shape[1] == 1 or len(X) < FEW_ROWS:
        most = min(most or 10, max(len(X) // 3, 1))
        scores, votes = count_by_mixtures(X, most, seed)
        n_clusters = int(scores.idxmax())
    else:
        most = min(most or 40, len(X) // 5)
        scores, votes = count_by_leaks(X, most, seed, verbose)
        n_clusters = best = int(scores.idxmax()) if len(scores) else 1
        if best == 1 or not beats_one_gaussian(X, best, seed):
            n_clusters = 1
            votes = np.array(
                [best if beats_one_gaussian(half, best, seed) else 1 for half in halves(X, seed)]
            )

    result = partition(X, n_clusters, seed, verbose)
    result.results_ = pd.concat([sizes_table(scores, n_clusters), result.results_], ignore_index=True)
    result.agreement_ = float(np.mean(votes == n_clusters))
    result.runner_up_ = runner_up(n_clusters, votes, scores)
    result.warnings_ += [NO_CLUSTERS] if n_clusters == 1 else at_the_limit(n_clusters, most)
    return result


def partition(
    X: Array,
    n_clusters: int,
    seed: int,
    verbose: bool = False,
    shapes: Any = SHAPES,
    mixtures: Any = MIXTURES,
    allowance: float = 2.0,
) -> Clustering:
    """The candidate that cuts the fewest neighbour links; a mixture if it is within the noise of that."""
    similarity = NegativeLaplacian(X)
    options: dict[str, Any] = {"similarity": similarity, "n_clusters": n_clusters, "random_state": seed}
    if n_clusters == 1:
        search = MATR(KMeans(n_init=1), {}, **options).fit(X)
        return Clustering(search.labels_, {"n_clusters": 1}, settings_table(search))

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no candidate split")  # a mixture may well come out short
        flexible = MATR(None, shapes, verbose=verbose, **options).fit(X)
        simple = MATR(None, mixtures, verbose=verbose, **options).fit(X)
    # Where clusters overlap, the best cut follows the sample's accidents and a mixture's boundary does not.
    noise = np.hypot(_cut_noise(similarity, flexible.labels_), _cut_noise(similarity, simple.labels_))
    close = simple.best_score_ >= flexible.best_score_ - allowance * noise
    winner = simple if (simple.n_clusters_, close) > (flexible.n_clusters_, False) else flexible
    tables = [settings_table(s).assign(chosen=s.results_.chosen & (s is winner)) for s in (flexible, simple)]
    params = describe(winner.best_params_) | {"n_clusters": n_clusters}
    return Clustering(winner.labels_, params, pd.concat(tables, ignore_index=True))


def _cut_noise(similarity: NegativeLaplacian, labels: Array) -> float:
    """The standard error of the normalised cut, with each cluster's cut links as a Poisson count."""
    members = one_hot(labels)
    cut, link = -similarity.within_sums(members), similarity.links.data.mean()
    return float(np.sqrt((link * (cut + link) / (similarity.weights @ members) ** 2).sum()))
