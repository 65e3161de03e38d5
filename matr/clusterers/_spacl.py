"""SPACL (Mao, Sarkar and Chakrabarti): mixed memberships from the corners of a simplex."""

from typing import Any, Self

import numpy as np
from scipy.linalg import qr
from sklearn.neighbors import NearestNeighbors

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, check_n_clusters
from matr.clusterers._base import GraphClusterer

OUTER_QUANTILE = 0.75
PRUNED_SHARE = 0.05
NEIGHBOURS = 10


class SPACL(GraphClusterer):
    """Estimate a mixed membership stochastic block model, P = Θ B Θᵀ.

    Parameters
    ----------
    n_clusters : int, default=2
    prune : bool, default=True
        Keep stray rows of the eigenvectors from being taken for pure nodes.

    Attributes
    ----------
    memberships_ : ndarray of shape (n, n_clusters)
        Θ: non-negative rows that sum to 1.
    connectivity_ : ndarray of shape (n_clusters, n_clusters)
        B.
    labels_ : ndarray of shape (n,)
        Each node's largest membership.
    """

    soft = True

    def __init__(self, n_clusters: int = 2, *, prune: bool = True) -> None:
        self.n_clusters = n_clusters
        self.prune = prune

    def prepare(self, X: Matrix, candidates: list[Any]) -> tuple[Array, Array]:
        adjacency = self._check_graph(X)
        rank = max(check_n_clusters(c.n_clusters, adjacency.shape[0]) for c in candidates)
        return leading_eigenpairs(adjacency, rank, by_magnitude=True)

    def fit_prepared(self, shared: tuple[Array, Array]) -> Self:
        values, V = shared[0][: self.n_clusters], np.ascontiguousarray(shared[1][:, : self.n_clusters])
        eligible = np.delete(V, _strays(V), axis=0) if self.prune else V
        corners = eligible[_successive_projection(eligible)]
        theta = V @ np.linalg.pinv(corners)
        theta[theta < 1e-12] = 0
        theta[~theta.any(axis=1)] = 1
        self.memberships_ = theta / theta.sum(axis=1, keepdims=True)
        self.connectivity_ = (corners * values) @ corners.T
        self.labels_ = self.memberships_.argmax(axis=1)
        return self


def _strays(V: Array) -> Array:
    """Among the longest rows, those farthest from their nearest rows."""
    lengths = np.linalg.norm(V, axis=1)
    outer = np.flatnonzero(lengths > np.quantile(lengths, OUTER_QUANTILE))
    if len(outer) == 0 or len(V) <= NEIGHBOURS:
        return outer[:0]
    # One more than asked, as each row finds itself at distance 0.
    search = NearestNeighbors(n_neighbors=NEIGHBOURS + 1, algorithm="brute" if len(V) < 10_000 else "auto")
    remoteness = search.fit(V).kneighbors(V[outer])[0].sum(axis=1)
    return outer[remoteness > np.quantile(remoteness, 1 - PRUNED_SHARE)]


def _successive_projection(V: Array) -> Array:
    """Take the longest row, project it out of the others, repeat: QR with pivoting."""
    return qr(V.T, mode="r", pivoting=True, check_finite=False)[1][: V.shape[1]]
