"""Spectral clustering on the Gaussian kernel, as the paper defines it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils import check_array, check_random_state, gen_batches
from sklearn.utils.validation import validate_data

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Seed, check_n_clusters
from matr.clusterers._base import SharingClusterer
from matr.clusterers._rounding import kmeans, nearest_cluster, spectral_labels, unit_rows

MAX_EXACT_ROWS = 5_000  # the exact kernel then takes 1 GB, and ten seconds for each bandwidth
N_LANDMARKS, LANDMARKS_PER_CLUSTER = 1_000, 20  # the sample for the Nyström approximation
BATCH_ROWS = 1_000
RANK_TOL = 1e-13  # eigenvalues below this share of the largest are rounding error
NYSTROM_RANK_TOL = 1e-10  # larger, since the Nyström extension divides by the eigenvalues


@dataclass(frozen=True)
class SharedPoints:
    """What all bandwidths share: the points and, if they are few, their squared distances."""

    points: Array
    squared_distances: Array | None
    read_only = True


class GaussianSpectral(SharingClusterer[SharedPoints]):
    """Spectral clustering of points with a Gaussian kernel.

    It runs k-means on the top eigenvectors of the kernel matrix K[i, j] = exp(−‖yᵢ − yⱼ‖² / 2θ²), which is
    not normalised by the degrees. To choose θ, use `matr.MATR` with `bandwidth_grid`.

    Beyond 5,000 points it uses the Nyström approximation: the kernel is decomposed on 1,000 random points,
    or 20 for each cluster if that is more, and its eigenvectors are extended to the other points. A
    cluster with less than about 0.5% of the points can then be missed.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    bandwidth : float, default=1.0
        The bandwidth θ of the kernel, in the units of the data.
    scale_rows : bool, default=True
        Whether to scale the rows of the eigenvectors to unit length before k-means.
    random_state : int, RandomState instance or None, default=None
        Seeds k-means and the Nyström sample. Pass an int for reproducible results.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        The cluster of each point, numbered from 0.
    n_features_in_ : int
        The number of features seen during `fit`.

    References
    ----------
    - X. Fan, Y. Yue, P. Sarkar and Y. X. R. Wang, "A unified framework for tuning hyperparameters in
      clustering problems", 2019. https://arxiv.org/abs/1910.08018
    - A. Y. Ng, M. I. Jordan and Y. Weiss, "On spectral clustering: analysis and an algorithm", NeurIPS,
      2001.
    - C. K. I. Williams and M. Seeger, "Using the Nyström method to speed up kernel machines", Advances in
      Neural Information Processing Systems, 2001.

    Examples
    --------
    >>> from matr.clusterers import GaussianSpectral
    >>> X = [[0, 0], [0, 1], [1, 0], [8, 8], [8, 9], [9, 8]]
    >>> GaussianSpectral(2, bandwidth=2, random_state=0).fit_predict(X).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        bandwidth: float = 1.0,
        scale_rows: bool = True,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.bandwidth = bandwidth
        self.scale_rows = scale_rows
        self.random_state = random_state

    def prepare(self, X: Array, candidates: list[Self]) -> SharedPoints:
        points = validate_data(self, X)
        if len(points) <= MAX_EXACT_ROWS:
            return SharedPoints(points, squareform(pdist(points) ** 2))
        # Centred, since rbf_kernel loses precision far from the origin.
        return SharedPoints(points - points.mean(axis=0, dtype=np.float64), None)

    def fit_prepared(self, shared: SharedPoints) -> Self:
        if not self.bandwidth > 0:
            raise ValueError(f"bandwidth must be positive, not {self.bandwidth}")
        n_clusters = check_n_clusters(self.n_clusters, len(shared.points))
        if shared.squared_distances is None:
            self.labels_ = self._nystrom_labels(shared.points)
            return self
        self.labels_ = spectral_labels(
            np.exp(shared.squared_distances / (-2 * self.bandwidth**2)),
            n_clusters,
            scale_rows=self.scale_rows,
            rank_tol=RANK_TOL,
            random_state=self.random_state,
        )
        return self

    def _nystrom_labels(self, points: Array) -> Array:
        n, gamma, rng = len(points), 1 / (2 * self.bandwidth**2), check_random_state(self.random_state)
        n_landmarks = min(max(N_LANDMARKS, LANDMARKS_PER_CLUSTER * self.n_clusters), n)
        landmarks = points[rng.choice(n, n_landmarks, replace=False)]
        values, vectors = leading_eigenpairs(rbf_kernel(landmarks, gamma=gamma), self.n_clusters)
        kept = values >= NYSTROM_RANK_TOL * values[0]
        vectors, extension = vectors[:, kept], vectors[:, kept] / values[kept]
        rows = np.vstack(
            [rbf_kernel(points[batch], landmarks, gamma) @ extension for batch in gen_batches(n, BATCH_ROWS)]
        )
        if self.scale_rows:
            rows, vectors = unit_rows(rows), unit_rows(vectors)
        return nearest_cluster(rows, vectors, kmeans(vectors, self.n_clusters, rng))


def bandwidth_grid(points: Array, steps: int = 20) -> Array:
    """Return the paper's candidates for the bandwidth of `GaussianSpectral`.

    They are evenly spaced up to the diameter of the data, which is the largest distance between two points.
    Beyond 5,000 points, the diameter is that of the 5,000 farthest from the mean.

    Parameters
    ----------
    points : array-like of shape (n_samples, n_features)
        The data to be clustered.
    steps : int, default=20
        The number of candidates.

    Returns
    -------
    ndarray of shape (steps,)
        The diameter times t / steps, for t from 1 to `steps`.

    References
    ----------
    - X. Fan, Y. Yue, P. Sarkar and Y. X. R. Wang, "A unified framework for tuning hyperparameters in
      clustering problems", 2019. https://arxiv.org/abs/1910.08018

    Examples
    --------
    >>> from matr.clusterers import bandwidth_grid
    >>> bandwidth_grid([[0, 0], [1, 1], [6, 8]], steps=4).tolist()
    [2.5, 5.0, 7.5, 10.0]
    """
    points = check_array(points)
    if len(points) > MAX_EXACT_ROWS:
        points = points[np.argsort(np.linalg.norm(points - points.mean(axis=0), axis=1))[-MAX_EXACT_ROWS:]]
    return pdist(points).max() * np.arange(1, steps + 1) / steps
