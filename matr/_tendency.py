"""Cluster tendency: whether a table has clusters at all. Unimodal data too can be cut, and stably so."""

import warnings
from itertools import product

import numpy as np
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import power_transform

from matr._consensus import Links, neighborhood_size
from matr._density_dips import DEEP_VALLEY, cuts_on_a_line
from matr._matrices import Array, Matrix
from matr.clusterers._leiden import Network
from matr.clusterers._neighbors import Neighborhoods

MAX_ROWS = 2_000
FEW_ROWS = 10  # too few for neighbours to prove anything
N_AXES = 3
FAINT_VALLEY = 2.0
SHALLOWEST = 0.7  # of the lower peak: a mixture fitted to a flat top ripples by less
BIC_MARGIN = 4  # twice the least that counts as evidence (Kass and Raftery), as many fits are tried
N_CLOUDS = 12
RESOLUTIONS = (1 / 16, 1 / 8, 1 / 4, 1 / 2)
LEAST_SPREAD = 0.002  # of the modularity: less comes from a cloud's outline alone
CLEAR, SUGGESTIVE = 3.0, 1.0  # standard deviations above the clouds
# Groups of a few rows are smaller than the usual neighbourhood, and show only in a finer graph.
FINE_NEIGHBORS, FINE_RESOLUTIONS, FINE_CLEAR = 3, (2, 4), 6.0
MAX_SAMPLE, MAX_COLUMNS = 10_000, 50
SKEWED = 1.0  # the usual bound for a strong skew
FEW_DISTINCT = 20  # rows
SMALLEST_GRID = 4  # rows; so few are never taken for a grid
REPEATS = 5  # of each of a few distinct rows, on average: then those rows are the clusters


def table_has_clusters(X: Array, seed: int) -> bool:
    """`has_clusters` for a table as it comes: of any size and unit, and with rounded values or duplicates.

    Groups of a few rows are not sought, as a split of the rows would part them.
    """
    rows, counts = np.unique(X, axis=0, return_counts=True)
    if len(rows) == 1 or are_repeated_rows(rows, counts):
        return len(rows) > 1
    rng = np.random.default_rng(seed)
    if 2 * len(rows) < len(X):  # the values are coarse, so the density is in the counts
        rows = np.repeat(rows, np.ceil(counts / np.quantile(counts, 0.1, method="lower")).astype(int), axis=0)
    rows = rng.permutation(rows)[:MAX_SAMPLE]
    smooth = unrounded(rows, rng)
    # A column with a few rare values has huge steps, and must not drown the others in its noise.
    rows = smooth * rows.std(axis=0) / np.maximum(smooth.std(axis=0), 1e-300)
    if rows.shape[1] > MAX_COLUMNS:
        rows = PCA(min(MAX_COLUMNS, len(rows)), random_state=seed).fit_transform(rows)
    rows = rows - np.median(rows, axis=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        if has_clusters(rows / np.median(np.abs(rows).max(axis=1)), seed, seek_small=False):
            return True
        # A long tail hides the clusters in it, so skewed columns are made symmetric and tested again.
        rows = stats.zscore(rows[:, np.ptp(rows, axis=0) > 1e-9 * np.ptp(rows)])
        is_skewed = bool((np.abs(stats.skew(rows)) > SKEWED).any())
        return is_skewed and _divides_well(power_transform(rows[:MAX_ROWS]), seed, seek_small=False)


def are_repeated_rows(rows: Array, counts: Array) -> bool:
    """Whether a few rows are much repeated, and not merely because counts or ratings lie on a grid."""
    if len(rows) > min(FEW_DISTINCT, counts.sum() / REPEATS):
        return False
    steps = [np.diff(np.unique(column)).min(initial=np.inf) for column in rows.T]
    has_next = np.isclose(np.abs((rows[:, None] - rows) / steps).sum(axis=2), 1).any(axis=1)
    return len(rows) <= SMALLEST_GRID or has_next.mean() <= 1 / 2


def unrounded(X: Array, rng: np.random.Generator) -> Array:
    """Each value moved at random by up to half the usual step between its column's values."""
    gaps = [np.diff(np.unique(column)) for column in X.T]
    return X + rng.uniform(-0.5, 0.5, X.shape) * [np.median(gap) if len(gap) else 0 for gap in gaps]


def has_clusters(X: Array, seed: int, seek_small: bool = True) -> bool:
    """Peaks along an axis, a neighbour graph that divides better than a cloud's, or two weaker signs."""
    axes = _telling_axes(X)
    if any(cuts_on_a_line(axis, n_bins, DEEP_VALLEY) for axis in axes for n_bins in (8, 16, 32, 64)):
        return True
    X = X[:MAX_ROWS]
    if any(_has_peaks(axis[:MAX_ROWS], seed) for axis in axes):
        return True
    return _divides_well(X, seed, seek_small)


def _divides_well(X: Array, seed: int, seek_small: bool) -> bool:
    if X.shape[1] == 1 or len(X) < FEW_ROWS:
        return False
    normal_scores = stats.norm.ppf(stats.rankdata(X, axis=0) / (len(X) + 1))
    excess, *fine = _excess_modularity(X, normal_scores, seed, seek_small)
    if excess >= CLEAR or max(fine, default=0) >= FINE_CLEAR:
        return True
    return excess >= SUGGESTIVE and _beats_one_gaussian(normal_scores, seed)


def _telling_axes(X: Array) -> list[Array]:
    """The first principal axes and the flattest columns, which are the likeliest to have several peaks."""
    X = X[:, np.ptp(X, axis=0) > 1e-9]
    flatness = stats.skew(X) ** 2 - stats.kurtosis(X)
    axes = list(X.T[np.argsort(-flatness)[:N_AXES]])
    if X.shape[1] > 1:
        axes += list(_principal_axes(X).T[:N_AXES])
    return [stats.zscore(axis) for axis in axes]


def _has_peaks(values: Array, seed: int) -> bool:
    """Whether separate peaks fit better than one that is bell-shaped, flat, skewed or long-tailed."""
    if not any(cuts_on_a_line(values, n_bins, FAINT_VALLEY) for n_bins in (8, 16)):
        return False  # a mixture can fit a flat top with ripples that the data does not have
    single, line = _best_single_bic(values), np.linspace(values.min(), values.max(), 400)[:, None]
    for size, form in product((2, 3), ("tied", "diag")):
        if 2 * size > len(values):
            break
        model = _mixture(values[:, None], size, form, seed)
        density = np.exp(model.score_samples(line))
        rim = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
        is_parted = (density < SHALLOWEST * rim)[rim > 0.1 * density.max()].any()
        if is_parted and _bic(model, values[:, None]) < single - BIC_MARGIN:
            return True
    return False


def _best_single_bic(values: Array) -> float:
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


def _excess_modularity(X: Array, normal_scores: Array, seed: int, seek_small: bool) -> Array:
    """In the usual graph, and if asked the fine one, against clouds with the same values and correlations."""
    rng, values = np.random.default_rng(seed), np.sort(X, axis=0)
    _, lengths, directions = np.linalg.svd(normal_scores, full_matrices=False)

    def cloud() -> Array:
        gaussian = rng.standard_normal((len(X), len(lengths))) * lengths @ directions
        return np.take_along_axis(values, gaussian.argsort(axis=0).argsort(axis=0), axis=0)

    def modularity(adjacency: Matrix, resolutions: tuple[float, ...]) -> float:
        links, network = Links(adjacency), Network(adjacency)
        return float(np.mean([links.modularity(network.leiden(r, seed), r) for r in resolutions]))

    def modularities(points: Array) -> Array:
        size = neighborhood_size(len(points))
        near = Neighborhoods(points, size)
        scales = [(size, RESOLUTIONS), *([(FINE_NEIGHBORS, FINE_RESOLUTIONS)] if seek_small else [])]
        return np.array([modularity(near.affinity(count), resolutions) for count, resolutions in scales])

    clouds = [modularities(cloud()) for _ in range(N_CLOUDS)]
    return (modularities(X) - np.mean(clouds, axis=0)) / (np.std(clouds, axis=0, ddof=1) + LEAST_SPREAD)


def _beats_one_gaussian(X: Array, seed: int) -> bool:
    # On the principal axes a single Gaussian has a diagonal covariance, so few rows suffice to fit it.
    X = _principal_axes(X)[:, : len(X) // 3]

    def bic(size: int, form: str) -> float:
        return _bic(_mixture(X, size, form, seed), X)

    single = {"diag": bic(1, "diag"), "full": bic(1, "full"), "tied": bic(1, "tied")}
    sizes = [size for size in (2, 3, 5, 8) if 5 * size <= len(X)]
    return any(bic(size, form) < single[form] - BIC_MARGIN for size in sizes for form in single)


def _mixture(X: Array, size: int, form: str, seed: int) -> GaussianMixture:
    return GaussianMixture(size, covariance_type=form, reg_covar=1e-4, random_state=seed).fit(X)


def _bic(model: GaussianMixture, X: Array) -> float:
    # A component that closes in on a few rows gains likelihood without meaning anything.
    needed = {"tied": 1.5, "diag": 5, "full": 5 + X.shape[1]}[model.covariance_type]
    return model.bic(X) if model.n_components == 1 or len(X) * model.weights_.min() >= needed else np.inf
