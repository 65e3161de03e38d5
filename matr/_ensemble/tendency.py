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
from matr._ensemble.sample import MAX_COLUMNS, MAX_ROWS, jittered, principal_components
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

# The test of the neighbour graph's modularity against unimodal null samples.
MIN_ROWS = 10
N_NULL_SAMPLES = 12
RESOLUTIONS: tuple[float, ...] = (1 / 16, 1 / 8, 1 / 4, 1 / 2)
MIN_NULL_STD = 0.002  # the outline of unimodal data alone changes the modularity by this much
DECISIVE_Z, SUGGESTIVE_Z = 3.0, 1.0
# Clusters of a few rows are smaller than the usual neighbourhood, and show only in a finer graph.
FINE_NEIGHBORS, FINE_RESOLUTIONS, FINE_DECISIVE_Z = 3, (2, 4), 6.0

MAX_NON_GRID_ROWS = 4  # so few distinct rows are never taken for a grid of counts or ratings


def table_has_clusters(X: Array, seed: int) -> bool:
    """Apply `has_clusters` to a raw table, of any size and unit, and with rounded values or duplicate rows.

    Clusters of just a few rows are not sought, as cross-validation would divide them between its two parts.
    """
    rows, counts = np.unique(X, axis=0, return_counts=True)
    if len(rows) == 1 or are_duplicates_of_few_rows(rows, counts):
        return len(rows) > 1
    rng = np.random.default_rng(seed)
    if 2 * len(rows) < len(X):  # the values are coarse, so the density is in the counts
        rows = np.repeat(rows, np.ceil(counts / np.quantile(counts, 0.1, method="lower")).astype(int), axis=0)
    rows = rng.permutation(rows)[:MAX_ROWS]
    smooth = jittered(rows, rng)
    # A column with a few rare values has huge steps, and must not drown the others in its noise.
    rows = smooth * rows.std(axis=0) / np.maximum(smooth.std(axis=0), 1e-300)
    if rows.shape[1] > MAX_COLUMNS:
        rows = principal_components(rows, seed)
    rows = rows - np.median(rows, axis=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        if has_clusters(rows / np.median(np.abs(rows).max(axis=1)), seed, small_clusters=False):
            return True
        # A long tail hides the clusters in it, so skewed columns are made symmetric and tested again.
        rows = stats.zscore(rows[:, np.ptp(rows, axis=0) > 1e-9 * np.ptp(rows)])
        if not (np.abs(stats.skew(rows)) > STRONG_SKEW).any():
            return False
        symmetric = np.asarray(power_transform(rows[:SAMPLE_ROWS]))
        return _is_more_modular_than_null(symmetric, seed, small_clusters=False)


def are_duplicates_of_few_rows(rows: Array, counts: Array) -> bool:
    """Tell whether the table consists of copies of a few rows, which do not lie on a grid as ratings do."""
    if not are_few(counts):
        return False
    steps = [np.diff(np.unique(column)).min(initial=np.inf) for column in rows.T]
    has_next = np.isclose(np.abs((rows[:, None] - rows) / steps).sum(axis=2), 1).any(axis=1)
    return len(rows) <= MAX_NON_GRID_ROWS or has_next.mean() <= 1 / 2


def has_clusters(X: Array, seed: int, small_clusters: bool = True) -> bool:
    """Tell whether the rows have several modes along some axis, or an unusually modular neighbour graph.

    With `small_clusters`, a finer graph is tested too, which finds clusters of a few rows.
    """
    axes = _axes_to_test(X)
    if any(histogram_dips(axis, n_bins, SIGNIFICANT_DIP) for axis in axes for n_bins in (8, 16, 32, 64)):
        return True
    X = X[:SAMPLE_ROWS]
    if any(_is_multimodal(axis[:SAMPLE_ROWS], seed) for axis in axes):
        return True
    return _is_more_modular_than_null(X, seed, small_clusters)


def _is_more_modular_than_null(X: Array, seed: int, small_clusters: bool) -> bool:
    """A modularity that is only suggestive counts if a Gaussian mixture also beats a single Gaussian."""
    if X.shape[1] == 1 or len(X) < MIN_ROWS:
        return False
    normal_scores = stats.norm.ppf(stats.rankdata(X, axis=0) / (len(X) + 1))
    z_score, *fine = _modularity_z_scores(X, normal_scores, seed, small_clusters)
    if z_score >= DECISIVE_Z or max(fine, default=0) >= FINE_DECISIVE_Z:
        return True
    return z_score >= SUGGESTIVE_Z and _beats_one_gaussian(normal_scores, seed)


def _axes_to_test(X: Array) -> list[Array]:
    """Return the first principal axes and the flattest columns, which are the likeliest to be multimodal."""
    X = X[:, np.ptp(X, axis=0) > 1e-9]
    flatness = stats.skew(X) ** 2 - stats.kurtosis(X)
    axes = list(X.T[np.argsort(-flatness)[:N_AXES]])
    if X.shape[1] > 1:
        axes += list(_principal_axes(X).T[:N_AXES])
    return [stats.zscore(axis) for axis in axes]


def _is_multimodal(values: Array, seed: int) -> bool:
    """Tell whether separate modes fit better than one that is normal, uniform, skewed or long-tailed."""
    if not any(histogram_dips(values, n_bins, POSSIBLE_DIP) for n_bins in (8, 16)):
        return False  # a mixture fitted to uniform data can have dips that the data does not have
    single, line = _best_unimodal_bic(values), np.linspace(values.min(), values.max(), 400)[:, None]
    for n_components, covariance_type in product((2, 3), ("tied", "diag")):
        if 2 * n_components > len(values):
            break
        model = _mixture(values[:, None], n_components, covariance_type, seed)
        density = np.exp(model.score_samples(line))
        lower_peak = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
        has_dip = (density < MAX_DIP_RATIO * lower_peak)[lower_peak > 0.1 * density.max()].any()
        if has_dip and _bic(model, values[:, None]) < single - BIC_MARGIN:
            return True
    return False


def _best_unimodal_bic(values: Array) -> float:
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


def _principal_axes(X: Array) -> Array:
    vectors, lengths, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    return (vectors * lengths)[:, lengths > 1e-9 * lengths[0]]


def _modularity_z_scores(X: Array, normal_scores: Array, seed: int, small_clusters: bool) -> Array:
    """Return the z-score of the neighbour graph's modularity and, if asked, of a finer graph's.

    The null samples come from a Gaussian copula with the table's own marginals and rank correlations.
    """
    rng, values = np.random.default_rng(seed), np.sort(X, axis=0)
    _, lengths, directions = np.linalg.svd(normal_scores, full_matrices=False)

    def null_sample() -> Array:
        gaussian = rng.standard_normal((len(X), len(lengths))) * lengths @ directions
        return np.take_along_axis(values, gaussian.argsort(axis=0).argsort(axis=0), axis=0)

    def modularity(adjacency: Matrix, resolutions: tuple[float, ...]) -> float:
        edges, network = Edges(adjacency), NetworKitGraph(adjacency)
        return float(np.mean([edges.modularity(network.leiden(r, seed), r) for r in resolutions]))

    def modularities(points: Array) -> Array:
        n_neighbors = neighborhood_size(len(points))
        near, scales = Neighborhoods(points, n_neighbors), [(n_neighbors, RESOLUTIONS)]
        if small_clusters:
            scales.append((FINE_NEIGHBORS, FINE_RESOLUTIONS))
        return np.array([modularity(near.affinity(count), resolutions) for count, resolutions in scales])

    null = [modularities(null_sample()) for _ in range(N_NULL_SAMPLES)]
    return (modularities(X) - np.mean(null, axis=0)) / (np.std(null, axis=0, ddof=1) + MIN_NULL_STD)


def _beats_one_gaussian(X: Array, seed: int) -> bool:
    # On the principal axes a single Gaussian has a diagonal covariance, so few rows suffice to fit it.
    X = _principal_axes(X)[:, : len(X) // 3]

    def bic(n_components: int, covariance_type: str) -> float:
        return _bic(_mixture(X, n_components, covariance_type, seed), X)

    single = {"diag": bic(1, "diag"), "full": bic(1, "full"), "tied": bic(1, "tied")}
    return any(
        bic(n_components, covariance_type) < single[covariance_type] - BIC_MARGIN
        for n_components in (2, 3, 5, 8)
        if 5 * n_components <= len(X)
        for covariance_type in single
    )


def _mixture(X: Array, n_components: int, covariance_type: str, seed: int) -> GaussianMixture:
    model = GaussianMixture(n_components, covariance_type=covariance_type, reg_covar=1e-4, random_state=seed)
    return model.fit(X)


def _bic(model: GaussianMixture, X: Array) -> float:
    # A component that collapses onto a few rows gains likelihood, but is not a cluster.
    needed = {"tied": 1.5, "diag": 5, "full": 5 + X.shape[1]}[model.covariance_type]
    return model.bic(X) if model.n_components == 1 or len(X) * model.weights_.min() >= needed else np.inf
