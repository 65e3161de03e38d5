"""SPACL (Mao, Sarkar and Chakrabarti): mixed memberships from the corners of a simplex."""

from typing import Self

import numpy as np
from scipy.linalg import lapack

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, check_n_clusters
from matr.clusterers._base import GraphClusterer
from matr.clusterers._pruning import outlier_rows


class SPACL(GraphClusterer[tuple[Array, Array]]):
    """Overlapping community detection with the spectral algorithm SPACL.

    It fits a mixed membership stochastic block model, whose edge probabilities are P = ΘBΘᵀ. The rows of the
    leading eigenvectors of P lie in a simplex. Its corners are the pure nodes, which belong to one cluster
    only, and a node's memberships are its coordinates with respect to the corners.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    prune : bool, default=True
        Whether to exclude outlying rows of the eigenvectors from the search for the corners.

    Attributes
    ----------
    memberships_ : ndarray of shape (n_nodes, n_clusters)
        The estimate of Θ. Each row is non-negative and sums to 1.
    connectivity_ : ndarray of shape (n_clusters, n_clusters)
        The estimate of B, the edge probabilities between pure nodes.
    labels_ : ndarray of shape (n_nodes,)
        The cluster in which each node has its largest membership.
    ids_ : ndarray of shape (n_nodes,)
        The nodes, in the order of ``labels_``. Defined only if the network was not given as a matrix.
    n_features_in_ : int
        The number of nodes.

    References
    ----------
    - X. Mao, P. Sarkar and D. Chakrabarti, "Estimating mixed memberships with sharp eigenvector
      deviations", Journal of the American Statistical Association 116(536), 2021.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import SPACL
    >>> theta = np.array([[1, 0], [0, 1], [0.25, 0.75]])
    >>> P = theta @ np.array([[0.9, 0.1], [0.1, 0.6]]) @ theta.T
    >>> SPACL(2).fit(P).memberships_.round(2).tolist()
    [[1.0, 0.0], [0.0, 1.0], [0.25, 0.75]]
    """

    soft = True

    def __init__(self, n_clusters: int = 2, *, prune: bool = True) -> None:
        self.n_clusters = n_clusters
        self.prune = prune

    def prepare(self, X: Matrix, candidates: list[Self]) -> tuple[Array, Array]:
        adjacency = self._check_graph(X)
        rank = max(check_n_clusters(c.n_clusters, adjacency.shape[0]) for c in candidates)
        return leading_eigenpairs(adjacency, rank, by_magnitude=True)

    def fit_prepared(self, shared: tuple[Array, Array]) -> Self:
        values, V = shared[0][: self.n_clusters], np.ascontiguousarray(shared[1][:, : self.n_clusters])
        eligible = np.delete(np.arange(len(V)), outlier_rows(V) if self.prune else [])
        corners = V[eligible[_successive_projection(V[eligible])]]
        theta = V @ np.linalg.pinv(corners)
        theta = np.maximum(theta, 0) * (theta >= 1e-12)
        theta[theta.sum(axis=1) == 0] = 1
        self.memberships_ = theta / theta.sum(axis=1, keepdims=True)
        self.connectivity_ = (corners * values) @ corners.T
        self.labels_ = self.memberships_.argmax(axis=1)
        return self


def _successive_projection(V: Array) -> Array:
    """The indices of the corners of the simplex that holds the rows of V, which is overwritten.

    Each step takes the longest row and projects it out of the others. That is QR with column pivoting.
    """
    pivots = lapack.dgeqp3(V.T, overwrite_a=True)[1] - 1
    return pivots[: V.shape[1]]
