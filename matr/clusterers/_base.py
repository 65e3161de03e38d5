"""The base of clusterers whose candidates can share work."""

import warnings
from typing import Generic, Self, TypeVar

from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags

from matr._matrices import Matrix
from matr._networks import check_network

Shared = TypeVar("Shared")


class SharingClusterer(ClusterMixin, BaseEstimator, Generic[Shared]):
    """Fits in two steps, so that a search does the first once for all its candidates."""

    def prepare(self, X: Matrix, candidates: list[Self]) -> Shared:
        """Do the work that `candidates`, all of this class, have in common."""
        raise NotImplementedError

    def fit_prepared(self, shared: Shared) -> Self:
        """Finish fitting from what `prepare` returned."""
        raise NotImplementedError

    def check_fit(self) -> list[Warning]:
        """Doubts about the fit. A search gives only those of the candidate that it chooses."""
        return []

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Cluster X."""
        self.fit_prepared(self.prepare(X, [self]))
        for doubt in self.check_fit():
            warnings.warn(doubt, stacklevel=2)
        return self


class GraphClusterer(SharingClusterer[Shared]):
    """Takes a symmetric adjacency matrix, dense or sparse, or any network that `cluster_graph` takes.

    If the network is not a matrix, ``ids_`` has its nodes in the order of ``labels_``.
    """

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = True
        return tags

    def _check_graph(self, X: Matrix) -> Matrix:
        return check_network(self, X)
