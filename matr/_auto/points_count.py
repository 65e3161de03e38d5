"""The number of clusters in a table."""

import numpy as np
import pandas as pd
from sklearn.mixture import GaussianMixture

from matr._candidates import configure, fit_all, progress
from matr._matrices import Array, Matrix, degrees
from matr.clusterers._neighbors import NeighborSpectral
from matr.similarity import NegativeLaplacian

N_HALVES = 20
NEGLIGIBLE_LEAK = 0.01  # below one link in a hundred, a cluster is as good as separate


def count_by_leaks(X: Array, most: int, seed: int, verbose: bool) -> tuple[pd.Series, Array]:
    """For each k, how much worse the next two sizes leak; and the best k on random halves of the rows."""
    if most < 2:
        return pd.Series(dtype=float), np.ones(1, int)
    similarity = NegativeLaplacian(X)
    grid = [{"n_neighbors": n, "n_clusters": k} for n in (5, 10, 30) for k in range(2, most + 2)]
    partitions = []
    with progress(len(grid), "counting clusters", verbose) as bar:
        for fit in fit_all([configure(NeighborSpectral(), params, None, seed) for params in grid], X):
            if fit.labels is not None and fit.labels.any():
                partitions.append((fit.labels, _leaving(similarity.links, fit.labels)))
            bar.update()

    def jumps(row_weights: Array) -> pd.Series:
        # Half a row's links are added to each cut, so that a tiny cluster is never taken for a clean one.
        extra, volumes = similarity.weights.mean() / 2, similarity.weights
        worst = [
            np.max((np.bincount(z, row_weights * out) + extra) / np.bincount(z, volumes))
            for z, out in partitions
        ]
        by_size = pd.Series(worst).groupby([labels.max() + 1 for labels, _ in partitions]).min()
        leak = np.minimum.accumulate(by_size.to_numpy()[::-1])[::-1] + NEGLIGIBLE_LEAK
        beyond = np.sqrt(leak[1:] * np.r_[leak[2:], leak[-1:]])  # two sizes, as one alone is noisy
        return pd.Series(beyond / leak[:-1], by_size.index[:-1])

    rng = np.random.default_rng(seed)
    whole = jumps(np.ones(len(X)))
    votes = (jumps(2.0 * rng.integers(0, 2, len(X))).idxmax() for _ in range(N_HALVES if len(whole) else 0))
    return whole, np.array(list(votes), dtype=int)


def _leaving(links: Matrix, labels: Array) -> Array:
    """The weight of each row's links to other clusters."""
    crossing = links.copy()
    crossing.data *= np.repeat(labels, np.diff(links.indptr)) != labels[links.indices]
    return degrees(crossing)


def count_by_mixtures(X: Array, most: int, seed: int) -> tuple[pd.Series, Array]:
    """For each k, minus the BIC of a mixture of equal Gaussians; and the best k on random halves."""

    def scores(rows: Array) -> pd.Series:
        sizes = range(1, min(most, max(len(rows) // 3, 1)) + 1)
        models = (
            GaussianMixture(k, covariance_type="tied", reg_covar=1e-4, random_state=seed) for k in sizes
        )
        return pd.Series([-model.fit(rows).bic(rows) for model in models], sizes)

    return scores(X), np.array([scores(half).idxmax() for half in halves(X, seed)])


def halves(X: Array, seed: int) -> list[Array]:
    rng = np.random.default_rng(seed)
    return [rng.permutation(X)[: max(len(X) // 2, 2)] for _ in range(5)]


def beats_one_gaussian(X: Array, n_clusters: int, seed: int) -> bool:
    """Whether some Gaussian mixture has a better BIC than a single Gaussian."""
    # On the principal axes a single Gaussian has a diagonal covariance, so few rows suffice to fit it.
    centred = X - X.mean(axis=0)
    X = centred @ np.linalg.svd(centred, full_matrices=False)[2][: max(len(X) // 3, 1)].T
    n, d = X.shape

    def bic(k: int, covariance: str) -> float:
        model = GaussianMixture(k, covariance_type=covariance, reg_covar=1e-4, random_state=seed).fit(X)
        # A component that closes in on a few rows gains likelihood without meaning anything.
        needed = 5 + d * (covariance == "full")
        return (
            model.bic(X) if k == 1 or covariance == "tied" or n * model.weights_.min() >= needed else np.inf
        )

    single = {"diag": bic(1, "diag"), "tied": bic(1, "full"), "full": bic(1, "full")}
    sizes = [k for k in dict.fromkeys([n_clusters, 2, 4, 8, 16]) if 5 * k <= n]
    return any(bic(k, covariance) < single[covariance] - 2 for k in sizes for covariance in single)
