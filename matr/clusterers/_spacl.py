"""SPACL (Mao, Sarkar and Chakrabarti): mixed memberships from the corners of a simplex."""

from typing import Self

import numpy as np
from scipy.linalg import lapack

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, check_n_clusters, pseudo_inverse
from matr.clusterers._base import GraphClusterer
from matr.clusterers._strays import stray_rows


class SPACL(GraphClusterer[tuple[Array, Array]]):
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

    def prepare(self, X: Matrix, candidates: list[Self]) -> tuple[Array, Array]:
        adjacency = self._check_graph(X)
        rank = max(check_n_clusters(c.n_clusters, adjacency.shape[0]) for c in candidates)
        return leading_eigenpairs(adjacency, rank, by_magnitude=True)

    def fit_prepared(self, shared: tuple[Array, Array]) -> Self:
        values, V = shared[0][: self.n_clusters], np.ascontiguousarray(shared[1][:, : self.n_clusters])
        eligible = np.delete(np.arange(len(V)), stray_rows(V) if self.prune else [])
        corners = V[eligible[_successive_projection(V[eligible])]]
        theta = V @ pseudo_inverse(corners)
        theta = np.maximum(theta, 0) * (theta >= 1e-12)
        theta[theta.sum(axis=1) == 0] = 1
        self.memberships_ = theta / theta.sum(axis=1, keepdims=True)
        self.connectivity_ = (corners * values) @ corners.T
        self.labels_ = self.memberships_.argmax(axis=1)
        return self


def _successive_projection(V: Array) -> Array:
    """Take the longest row, project it out of the others, repeat: QR with pivoting. Overwrites `V`."""
    pivots = lapack.dgeqp3(V.T, overwrite_a=True)[1] - 1
    return pivots[: V.shape[1]]
