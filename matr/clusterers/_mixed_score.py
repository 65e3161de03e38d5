"""Mixed-SCORE (Jin, Ke and Luo): mixed memberships in a network with uneven degrees."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.utils import check_random_state

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed, check_n_clusters, degrees
from matr.clusterers._base import NonNegativeGraphClusterer
from matr.clusterers._regularized import EIGEN_TOL
from matr.clusterers._rounding import kmeans, pivot_rows, through_sample

LOW_DEGREE_SHARE = 0.2  # these nodes are too noisy to help find the corners
MIN_COVERAGE = 0.01  # outside the components that the eigenvectors cover, they hold only the solver's error
CENTRES_PER_CLUSTER = 3


class _Spectrum(NamedTuple):
    adjacency: Matrix
    values: Array
    vectors: Array


class MixedSCORE(NonNegativeGraphClusterer[_Spectrum]):
    """Overlapping community detection for uneven degrees, with the spectral algorithm Mixed-SCORE.

    It fits a degree-corrected mixed membership model. Dividing the leading eigenvectors by the first removes
    each node's degree, and leaves its row in a simplex. The corners are found among the centres of k-means,
    and a node's memberships follow from its coordinates with respect to them. As Ke and Wang propose, the
    adjacency matrix is first normalised by the regularised degrees. A sparse network stays sparse.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    random_state : int, RandomState instance or None, default=None
        Seeds k-means. Pass an int for reproducible results.

    Attributes
    ----------
    memberships_ : ndarray of shape (n_nodes, n_clusters)
        Each row is non-negative and sums to 1. An isolated node belongs equally to all clusters.
    connectivity_ : ndarray of shape (n_clusters, n_clusters)
        The least-squares estimate of the edge probabilities between pure nodes of average degree. An entry
        can be slightly negative.
    labels_ : ndarray of shape (n_nodes,)
        The cluster in which each node has its largest membership.
    ids_ : ndarray of shape (n_nodes,)
        The nodes, in the order of ``labels_``. Defined only if the network was not given as a matrix.
    n_features_in_ : int
        The number of nodes.

    References
    ----------
    - J. Jin, Z. T. Ke and S. Luo, "Mixed membership estimation for social networks", arXiv:1708.07852.
    - Z. T. Ke and J. Wang, "Optimal network membership estimation under severe degree heterogeneity",
      arXiv:2204.12087.

    Examples
    --------
    >>> from matr.clusterers import MixedSCORE
    >>> from matr.datasets import make_dcmm
    >>> data = make_dcmm(500, 3, p=1, q=0.1, rho=0.3, random_state=0)
    >>> MixedSCORE(3, random_state=0).fit(data.X).memberships_.shape
    (500, 3)
    """

    soft = True

    def __init__(self, n_clusters: int = 2, *, random_state: Seed = None) -> None:
        self.n_clusters = n_clusters
        self.random_state = random_state

    def prepare(self, X: Matrix, candidates: list[Self]) -> _Spectrum:
        adjacency = sparse.csr_array(self._check_graph(X))
        rank = max(check_n_clusters(c.n_clusters, adjacency.shape[0]) for c in candidates)
        d = degrees(adjacency)
        scale = sparse.diags_array(np.maximum(d + d.mean(), 1e-300) ** -0.5)
        normalized = sparse.csr_array(scale @ adjacency @ scale)
        return _Spectrum(adjacency, *leading_eigenpairs(normalized, rank, by_magnitude=True, tol=EIGEN_TOL))

    def fit_prepared(self, shared: _Spectrum) -> Self:
        k, d = self.n_clusters, degrees(shared.adjacency)
        values, vectors = shared.values[:k], shared.vectors[:, :k]
        # In a connected network this is about the first eigenvector. Unlike that, it covers all components.
        divisor = vectors @ (vectors.T @ np.sqrt(d))
        is_placed = divisor > 1e-6 * divisor.max()
        rows = vectors[is_placed] / divisor[is_placed, None]
        theta = np.zeros((len(d), k))
        # A degree is low for its own component, since a small component can be a corner by itself.
        components = connected_components(shared.adjacency, directed=False)[1]
        low = pd.Series(d).groupby(components).quantile(LOW_DEGREE_SHARE).to_numpy()[components]
        is_reliable = is_placed & (d >= low) & (divisor > MIN_COVERAGE * np.sqrt(d))
        if is_reliable.sum() >= k:
            corners = self._corners(rows[is_reliable[is_placed]])
            # The scale of each corner is fixed by the model's convention that B has equal diagonal entries.
            scales = np.sqrt(np.abs(corners**2 @ values))
            theta[is_placed, : len(corners)] = np.maximum(rows @ np.linalg.pinv(corners), 0) * scales
        theta[theta.sum(axis=1) == 0] = 1
        self.memberships_ = theta / theta.sum(axis=1, keepdims=True)
        inverse = np.linalg.pinv(self.memberships_)
        self.connectivity_ = inverse @ (shared.adjacency @ inverse.T)
        self.labels_ = self.memberships_.argmax(axis=1)
        return self

    def _corners(self, rows: Array) -> Array:
        k, rng = min(CENTRES_PER_CLUSTER * self.n_clusters, len(rows)), check_random_state(self.random_state)
        scaled = rows / np.sqrt(np.mean(rows**2))  # `kmeans` rounds away what is tiny
        labels = through_sample(lambda sample: kmeans(sample, k, rng, n_init=5), scaled, k, rng)
        centres = np.array([rows[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
        return centres[pivot_rows(centres, self.n_clusters)]
