"""Base classes for clusterers whose candidates in a search can share work."""

import warnings
from typing import Generic, Self, TypeVar

from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from matr._utils.matrices import Matrix, check_symmetric, undirected
from matr.clusterers._networks import as_adjacency

Shared = TypeVar("Shared")


class SharingClusterer(ClusterMixin, BaseEstimator, Generic[Shared]):
    """Fits in two steps, so that a search can do the first only once for all its candidates."""

    def prepare(self, X: Matrix, candidates: list[Self]) -> Shared:
        """Do the work that several candidates have in common, such as an eigendecomposition.

        `matr.MATR` and `matr.MATRCV` call this once for a grid, and then `fit_prepared` on each candidate.

        Parameters
        ----------
        X : {array-like, sparse matrix} or graph
            The data, as for `fit`.
        candidates : list of estimators
            The estimators that will be fitted, all of this class.

        Returns
        -------
        object
            The shared work, to be passed to `fit_prepared`. Its type is private.
        """
        raise NotImplementedError

    def fit_prepared(self, shared: Shared) -> Self:
        """Finish fitting from the result of `prepare`.

        Parameters
        ----------
        shared : object
            What `prepare` returned for a list of candidates that includes this estimator.

        Returns
        -------
        object
            The fitted estimator itself.
        """
        raise NotImplementedError

    def check_fit(self) -> list[Warning]:
        """Return the warnings about the last fit, without issuing them.

        `fit` issues them all. A search issues only those of the candidate that it chooses.

        Returns
        -------
        list of Warning
            Empty if no problem was found.
        """
        return []

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Cluster X, and store the result in ``labels_``.

        Parameters
        ----------
        X : {array-like, sparse matrix} or graph
            For a clusterer of points, an array of shape (n_samples, n_features). For a clusterer of
            networks, an adjacency matrix of shape (n_nodes, n_nodes), or any other network that
            `matr.cluster_graph` takes.
        y : None
            Ignored. Present for consistency with scikit-learn.

        Returns
        -------
        object
            The fitted estimator itself.
        """
        self.fit_prepared(self.prepare(X, [self]))
        for warning in self.check_fit():
            warnings.warn(warning, stacklevel=2)
        return self


class GraphClusterer(SharingClusterer[Shared]):
    """Takes an adjacency matrix, dense or sparse, or any network that `cluster_graph` takes.

    A directed matrix is averaged with its transpose, with a warning. If the network is not a matrix,
    ``ids_`` has its nodes in the order of ``labels_``.
    """

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = True
        return tags

    def _check_graph(self, X: Matrix) -> Matrix:
        given = validate_data(self, as_adjacency(self, X), accept_sparse="csr")
        try:
            return check_symmetric(given)
        except ValueError:
            adjacency = undirected(given)  # raises, unless direction was the only fault
        warnings.warn("the adjacency matrix is not symmetric, so (A + A.T) / 2 is clustered", stacklevel=2)
        return adjacency


class NonNegativeGraphClusterer(GraphClusterer[Shared]):
    """A `GraphClusterer` that refuses negative edge weights."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    def _check_graph(self, X: Matrix) -> Matrix:
        adjacency = super()._check_graph(X)
        if adjacency.min() < 0:
            raise ValueError("Negative values in data: the adjacency matrix must have no negative entry")
        return adjacency
