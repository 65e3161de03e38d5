"""Tests of cluster tendency, which tell whether a table has clusters at all.

Stability cannot tell, since a clusterer may divide unimodal data in the same way every time.
"""

import warnings
from itertools import product

import numpy as np
from scipy import stats
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import power_transform

from matr._ensemble.density_dips import SIGNIFICANT_DIP, histogram_dips
from matr._ensemble.sample import draw_sample
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix
from matr._utils.neighbors import Neighborhoods, neighborhood_size
from matr._utils.samples import SAMPLE_ROWS, are_few
from matr.clusterers._leiden import NetworKitGraph

STRONG_SKEW = 1.0  # the usual rule of thumb

# The tests for several modes along one axis.
N_AXES = 3
POSSIBLE_DIP = 2.0  # standard errors; a shallower dip in the histogram is not followed up
# A dip's density must be below this share of the lower peak's. A mixture fitted to uniform data stays above.
MAX_DIP_RATIO = 0.7
BIC_MARGIN = 4  # twice the least that counts as evidence (Kass and Raftery), as many fits are tried
# By the type of covariance, the fewest rows of a component. One that collapses onto fewer is no cluster.
MIN_COMPONENT_ROWS = {"tied": 1.5, "diag": 5}

# The test of the neighbour graph's modularity against unimodal null samples.
MIN_ROWS = 10
N_NULL_SAMPLES = 12
RESOLUTIONS: tuple[float, ...] = (1 / 16, 1 / 8, 1 / 4, 1 / 2)
MIN_NULL_STD = 0.002  # the outline of unimodal data alone changes the modularity by this much
MIN_Z_SCORE = 3.0
# Without this finer graph, clusters that are smaller than the usual neighbourhood are missed.
FINE_NEIGHBORS, FINE_RESOLUTIONS, FINE_MIN_Z_SCORE = 3, (2, 4), 6.0

MAX_NON_GRID_ROWS = 4  # so few distinct rows are never taken for a grid of counts or ratings


def table_has_clusters(X: Array, seed: int) -> bool:
    """Apply `has_clusters` to a raw table, of any size and unit, and with rounded values or duplicate rows.

    Clusters of just a few rows are not sought, as cross-validation would divide them between its two parts.
    """
    rows, counts = np.unique(X, axis=0, return_counts=True)
    if len(rows) == 1 or are_duplicates_of_few_rows(rows, counts):
        return len(rows) > 1
    counts = counts if 2 * len(rows) < len(X) else np.ones_like(counts)  # only coarse values repeat by nature
    rows = draw_sample(rows, counts, None, seed, verbose=False).jittered
    if has_clusters(rows, seed, small_clusters=False):
        return True
    # A long tail hides the clusters in it, so skewed columns are made symmetric and tested again.
    rows = stats.zscore(rows[:SAMPLE_ROWS, np.ptp(rows[:SAMPLE_ROWS], axis=0) > 1e-9 * np.ptp(rows)])
    is_skewed = (np.abs(stats.skew(rows)) > STRONG_SKEW).any()
    return is_skewed and _is_more_modular_than_null(np.asarray(power_transform(rows)), seed, False)


def are_duplicates_of_few_rows(rows: Array, counts: Array) -> bool:
    """Tell whether the table consists of copies of a few rows, which do not lie on a grid as ratings do."""
    if not are_few(counts):
        return False
    steps = [np.diff(np.unique(column)).min(initial=np.inf) for column in rows.T]
    has_next = np.isclose(np.abs((rows[:, None] - rows) / steps).sum(axis=2), 1).any(axis=1)
    return len(rows) <= MAX_NON_GRID_ROWS or has_next.mean() <= 1 / 2


def has_clusters(X: Array, seed: int, small_clusters: bool = True) -> bool:
    """Tell whether the rows have several modes along some axis, or an unusually modular neighbour graph."""
    if any(_is_multimodal(axis, seed) for axis in _axes_to_test(X)):
        return True
    return _is_more_modular_than_null(X[:SAMPLE_ROWS], seed, small_clusters)


def _axes_to_test(X: Array) -> list[Array]:
    """Return the first principal axes and the flattest columns, which are the likeliest to be multimodal."""
    X = X[:, np.ptp(X, axis=0) > 1e-9]
    flatness = stats.skew(X) ** 2 - stats.kurtosis(X)
    axes = list(X.T[np.argsort(-flatness)[:N_AXES]])
    if X.shape[1] > 1:
        vectors, lengths, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
        axes += list(vectors.T[lengths > 1e-9 * lengths[0]][:N_AXES])
    return [stats.zscore(axis) for axis in axes]


def _is_multimodal(values: Array, seed: int) -> bool:
    """Tell whether the histogram has a clear dip, or separate modes fit better than a single one.

    Without the first test, many small modes are missed, and without the second, modes of few rows.
    """
    if any(histogram_dips(values, n_bins, SIGNIFICANT_DIP) for n_bins in (8, 16, 32, 64)):
        return True
    values = values[:SAMPLE_ROWS]
    if not any(histogram_dips(values, n_bins, POSSIBLE_DIP) for n_bins in (8, 16)):
        return False  # a mixture fitted to uniform data can have dips that the data does not have
    single, line = _best_unimodal_bic(values), np.linspace(values.min(), values.max(), 400)[:, None]
    for count, kind in product(range(2, min(3, len(values) // 2) + 1), MIN_COMPONENT_ROWS):
        model = GaussianMixture(count, covariance_type=kind, reg_covar=1e-4, random_state=seed)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            density = np.exp(model.fit(values[:, None]).score_samples(line))
        lower_peak = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
        has_dip = (density < MAX_DIP_RATIO * lower_peak)[lower_peak > 0.1 * density.max()].any()
        is_large_enough = len(values) * model.weights_.min() >= MIN_COMPONENT_ROWS[kind]
        if has_dip and is_large_enough and model.bic(values[:, None]) < single - BIC_MARGIN:
            return True
    return False


def _best_unimodal_bic(values: Array) -> float:
    """Return the BIC of the best distribution that is normal, uniform, long-tailed or skewed."""
    n, centre, spread = len(values), np.median(values), stats.iqr(values) or 1
    fits = [(stats.norm.logpdf(values).sum(), 2), (-n * np.log(np.ptp(values) * (n + 1) / (n - 1)), 2)]
    for freedom in 1, 2, 4, 8:
        scale = spread / (2 * stats.t.ppf(0.75, freedom))
        fits.append((stats.t.logpdf(values, freedom, centre, scale).sum(), 3))
    for tail in values - values.min(), values.max() - values:
        fits.append((stats.expon.logpdf(tail, scale=tail.mean()).sum() - 1, 2))
        for start in spread * np.geomspace(0.01, 3, 8):
            logs = np.log(tail + start)
            fits.append(((stats.norm.logpdf(logs, logs.mean(), logs.std()) - logs).sum(), 3))
    return min(n_parameters * np.log(n) - 2 * likelihood for likelihood, n_parameters in fits)


def _is_more_modular_than_null(X: Array, seed: int, small_clusters: bool) -> bool:
    """Compare the neighbour graph with those of unimodal samples. Without this, rings would be one cluster.

    The samples come from a Gaussian copula with the table's own marginals and rank correlations.
    """
    if X.shape[1] == 1 or len(X) < MIN_ROWS:
        return False
    rng, values, n_neighbors = np.random.default_rng(seed), np.sort(X, axis=0), neighborhood_size(len(X))
    normal_scores = stats.norm.ppf(stats.rankdata(X, axis=0) / (len(X) + 1))
    _, lengths, directions = np.linalg.svd(normal_scores, full_matrices=False)
    scales = [(n_neighbors, RESOLUTIONS), (FINE_NEIGHBORS, FINE_RESOLUTIONS)][: 1 + small_clusters]

    def null_sample() -> Array:
        gaussian = rng.standard_normal((len(X), len(lengths))) * lengths @ directions
        return np.take_along_axis(values, gaussian.argsort(axis=0).argsort(axis=0), axis=0)

    def modularity(adjacency: Matrix, resolutions: tuple[float, ...]) -> float:
        edges, network = Edges(adjacency), NetworKitGraph(adjacency)
        return float(np.mean([edges.modularity(network.leiden(r, seed), r) for r in resolutions]))

    def modularities(points: Array) -> Array:
        near = Neighborhoods(points, n_neighbors)
        return np.array([modularity(near.affinity(count), resolutions) for count, resolutions in scales])

    null = [modularities(null_sample()) for _ in range(N_NULL_SAMPLES)]
    z_scores = (modularities(X) - np.mean(null, axis=0)) / (np.std(null, axis=0, ddof=1) + MIN_NULL_STD)
    return bool((z_scores >= [MIN_Z_SCORE, FINE_MIN_Z_SCORE][: len(scales)]).any())
