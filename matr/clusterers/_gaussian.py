"""Spectral clustering on the Gaussian kernel, as the paper defines it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils import check_array, check_random_state, gen_batches
from sklearn.utils.validation import validate_data

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Seed, check_n_clusters
from matr.clusterers._base import SharingClusterer
from matr.clusterers._rounding import kmeans, nearest_cluster, spectral_labels, unit_rows

EXACT_ROWS = 5_000  # the whole kernel then takes 1 GB, and ten seconds for each bandwidth
N_LANDMARKS, LANDMARKS_PER_CLUSTER = 1_000, 20
BATCH_ROWS = 1_000
RANK_TOL = 1e-13
NYSTROM_RANK_TOL = 1e-10  # the extension divides by the eigenvalues


@dataclass(frozen=True)
class Rows:
    """What all bandwidths share: the points and, if they are few, their squared distances."""

    points: Array
    squared_distances: Array | None
    read_only = True


class GaussianSpectral(SharingClusterer[Rows]):
    """k-means on the top eigenvectors of the raw kernel exp(−‖y_i − y_j‖² / 2θ²).

    Beyond 5,000 rows it uses Nyström's approximation (Williams and Seeger): the kernel is decomposed on
    1,000 random rows, or 20 for each cluster, and its eigenvectors are extended to the other rows. A
    cluster with under about a two-hundredth of the rows can then be missed.

    Parameters
    ----------
    n_clusters : int, default=2
    bandwidth : float, default=1.0
        θ, in the units of the data.
    scale_rows : bool, default=True
        Scale the eigenvectors' rows to unit length before k-means.
    random_state : int or RandomState, optional

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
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

    def prepare(self, X: Array, candidates: list[Self]) -> Rows:
        points = validate_data(self, X)
        if len(points) <= EXACT_ROWS:
            return Rows(points, squareform(pdist(points) ** 2))
        return Rows(points - points.mean(axis=0, dtype=np.float64), None)  # centred, to keep their digits

    def fit_prepared(self, shared: Rows) -> Self:
        if not self.bandwidth > 0:
            raise ValueError(f"bandwidth must be positive, not {self.bandwidth}")
        n_clusters = check_n_clusters(self.n_clusters, len(shared.points))
        if shared.squared_distances is None:
            self.labels_ = self._by_nystrom(shared.points)
            return self
        self.labels_ = spectral_labels(
            np.exp(shared.squared_distances / (-2 * self.bandwidth**2)),
            n_clusters,
            scale_rows=self.scale_rows,
            rank_tol=RANK_TOL,
            random_state=self.random_state,
        )
        return self

    def _by_nystrom(self, points: Array) -> Array:
        n, gamma, rng = len(points), 1 / (2 * self.bandwidth**2), check_random_state(self.random_state)
        size = min(max(N_LANDMARKS, LANDMARKS_PER_CLUSTER * self.n_clusters), n)
        landmarks = points[rng.choice(n, size, replace=False)]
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
    """The paper's candidates for θ: t / steps of the data's diameter, for t from 1 to steps.

    Beyond 5,000 rows, the diameter is that of the 5,000 farthest from the mean.
    """
    points = check_array(points)
    if len(points) > EXACT_ROWS:
        points = points[np.argsort(np.linalg.norm(points - points.mean(axis=0), axis=1))[-EXACT_ROWS:]]
    return pdist(points).max() * np.arange(1, steps + 1) / steps
