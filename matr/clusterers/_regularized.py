"""Spectral clustering of sparse networks with uneven degrees."""

from typing import Literal, Self

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._utils.docstrings import with_shared_docs
from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed, check_n_clusters, degrees, weight_unit
from matr._utils.partitions import as_partition
from matr.clusterers._base import NonNegativeGraphClusterer
from matr.clusterers._block_model import mean_field, merge_blocks
from matr.clusterers._rounding import kmeans, through_sample, unit_rows

EIGEN_TOL = 1e-3  # sampling noise in the eigenvectors is far larger


class Spectra:
    """One network's eigenvectors and k-means labels, each computed once for all candidates."""

    def __init__(self, adjacency: Matrix, rank: int) -> None:
        # The block model reads weights as counts of edges, so their unit must not matter.
        self.adjacency, self.rank = sparse.csr_array(adjacency) / weight_unit(adjacency), rank
        self.vectors: dict[float | None, Array] = {}
        self.labels: dict[tuple[float | None, int, Seed], Array] = {}

    def embedding(self, regularization: float | None) -> Array:
        """The spectral embedding of the nodes.

        It is D_τ^-1/2 times the eigenvectors of D_τ^-1/2 A D_τ^-1/2, where D_τ holds the regularised degrees.
        If `regularization` is None, it is the eigenvectors of A, each times the root of its |eigenvalue|.
        """
        if regularization not in self.vectors:
            if regularization is None:
                values, vectors = leading_eigenpairs(
                    self.adjacency, self.rank, by_magnitude=True, tol=EIGEN_TOL
                )
                self.vectors[None] = vectors * np.sqrt(np.abs(values))
            else:
                d = degrees(self.adjacency)
                scale = sparse.diags_array(np.maximum(d + regularization * d.mean(), 1e-300) ** -0.5)
                normalized = sparse.csr_array(scale @ self.adjacency @ scale)
                _, vectors = leading_eigenpairs(normalized, self.rank, tol=EIGEN_TOL)
                self.vectors[regularization] = scale @ vectors
        return self.vectors[regularization]


class _SpectralBase(NonNegativeGraphClusterer[Spectra]):
    def prepare(self, X: Matrix, candidates: list[Self]) -> Spectra:
        adjacency = self._check_graph(X)
        n = adjacency.shape[0]
        rank = max(check_n_clusters(c.n_clusters, n) * getattr(c, "oversplit", 1) for c in candidates)
        return Spectra(adjacency, min(rank, n))


@with_shared_docs
class RegularizedSpectral(_SpectralBase):
    """Regularised spectral clustering, for sparse networks with uneven degrees.

    It runs k-means on the leading eigenvectors, and can then refine the partition under a degree-corrected
    stochastic block model. Weights must not be negative.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    embedding : {"normalized", "adjacency"}, default="normalized"
        ``"normalized"`` takes the top eigenvectors of the degree-normalised adjacency matrix, with rows
        scaled to unit length, and finds communities. ``"adjacency"`` takes the eigenvectors of the
        adjacency matrix whose eigenvalues are largest in magnitude, and also finds disassortative blocks.
    regularization : float, default=1.0
        This multiple of the mean degree is added to every degree in the ``"normalized"`` embedding.
    oversplit : int, default=1
        Find ``oversplit * n_clusters`` clusters first, and then merge them by the likelihood of the block
        model. This finds small clusters whose eigenvectors are not among the first `n_clusters`.
    refine : bool, default=False
        Whether to reassign nodes by mean-field EM under the block model, with one edge rate inside
        clusters and one between them.
    random_state : int, RandomState instance or None, default=None
        Seeds k-means. Pass an int for reproducible results.

    Attributes
    ----------
    {node_attributes}

    References
    ----------
    - T. Qin and K. Rohe, "Regularized spectral clustering under the degree-corrected stochastic
      blockmodel", NeurIPS, 2013.
    - B. Karrer and M. E. J. Newman, "Stochastic blockmodels and community structure in networks", Physical
      Review E 83, 016107, 2011.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import RegularizedSpectral
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> RegularizedSpectral(2, random_state=0).fit_predict(two_triangles).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        embedding: Literal["normalized", "adjacency"] = "normalized",
        regularization: float = 1.0,
        oversplit: int = 1,
        refine: bool = False,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.embedding = embedding
        self.regularization = regularization
        self.oversplit = oversplit
        self.refine = refine
        self.random_state = random_state

    def fit_prepared(self, shared: Spectra) -> Self:
        if self.embedding not in ("normalized", "adjacency"):
            raise ValueError(f"embedding must be 'normalized' or 'adjacency', not {self.embedding!r}")
        if not (self.regularization >= 0 and self.oversplit >= 1):
            raise ValueError("regularization must be at least 0, and oversplit at least 1")
        regularization = self.regularization if self.embedding == "normalized" else None
        n_initial_clusters = min(self.oversplit * self.n_clusters, shared.rank)
        key = regularization, n_initial_clusters, self.random_state
        if key not in shared.labels:
            rows = shared.embedding(regularization)[:, :n_initial_clusters]
            if regularization is not None:
                rows = unit_rows(rows)
            k, rng = n_initial_clusters, check_random_state(self.random_state)
            shared.labels[key] = through_sample(lambda part: kmeans(part, k, rng, n_init=5), rows, k, rng)

        def refined(labels: Array) -> Array:
            return mean_field(shared.adjacency, labels) if self.refine and shared.adjacency.nnz else labels

        labels = refined(shared.labels[key])
        if n_initial_clusters > self.n_clusters:
            labels = refined(merge_blocks(shared.adjacency, labels, self.n_clusters))
        self.labels_ = as_partition(labels)
        return self


class Eigenspace(_SpectralBase):
    """Gives the top eigenvectors as ``memberships_``, so that MATR-CV can score them without k-means."""

    soft = True

    def __init__(self, n_clusters: int = 2) -> None:
        self.n_clusters = n_clusters

    def fit_prepared(self, shared: Spectra) -> Self:
        self.memberships_ = shared.embedding(1.0)[:, : self.n_clusters]
        self.labels_ = np.zeros(len(self.memberships_), dtype=np.int32)
        return self
