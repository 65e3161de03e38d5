"""Spectral clustering on the Gaussian kernel, as the paper defines it."""

from typing import Self

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.utils.validation import validate_data

from matr._matrices import Array, Seed, check_n_clusters
from matr.clusterers._base import SharingClusterer
from matr.clusterers._rounding import spectral_labels

MAX_POINTS = 15_000


class GaussianSpectral(SharingClusterer[Array]):
    """k-means on the top eigenvectors of the raw kernel exp(−‖y_i − y_j‖² / 2θ²).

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

    def prepare(self, X: Array, candidates: list[Self]) -> Array:
        return squareform(distances(validate_data(self, X)) ** 2)

    def fit_prepared(self, shared: Array) -> Self:
        if not self.bandwidth > 0:
            raise ValueError(f"bandwidth must be positive, not {self.bandwidth}")
        self.labels_ = spectral_labels(
            np.exp(shared / (-2 * self.bandwidth**2)),
            check_n_clusters(self.n_clusters, len(shared)),
            scale_rows=self.scale_rows,
            rank_tol=1e-13,
            random_state=self.random_state,
        )
        return self


def bandwidth_grid(points: Array, steps: int = 20) -> Array:
    """The paper's candidates for θ: t / steps of the data's diameter, for t from 1 to steps."""
    return distances(points).max() * np.arange(1, steps + 1) / steps


def distances(points: Array) -> Array:
    if (n := len(points)) > MAX_POINTS:
        raise ValueError(
            f"a Gaussian kernel on {n:,} points needs about {32 * n**2 / 1e9:,.0f} GB of memory; the limit "
            f"is {MAX_POINTS:,} points; use matr.cluster_points (`matr points` without --method)"
        )
    return pdist(points)
