"""Spectral clustering of sparse networks with uneven degrees."""

from typing import Literal, Self

import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.utils import Tags, check_random_state

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, Seed, check_n_clusters, degrees, weight_unit
from matr.clusterers._base import GraphClusterer
from matr.clusterers._block_model import mean_field, merge_blocks
from matr.clusterers._rounding import kmeans, renumber, unit_rows

EIGEN_TOL = 1e-3  # sampling noise in the eigenvectors is far larger
KMEANS_ROWS = 20_000


class Spectra:
    """One network's eigenvectors and k-means labels, each computed once for all candidates."""

    def __init__(self, adjacency: Matrix, rank: int) -> None:
        # The block model reads weights as counts of edges, so their unit must not matter.
        self.adjacency, self.rank = sparse.csr_array(adjacency) / weight_unit(adjacency), rank
        if self.adjacency.data.min(initial=0) < 0:
            raise ValueError("Negative values in data: the adjacency matrix must have no negative entry")
        self.vectors: dict[float | None, Array] = {}
        self.labels: dict[tuple[float | None, int, Seed], Array] = {}

    def embedding(self, regularization: float | None) -> Array:
        """D_τ^-1/2 times the eigenvectors of D_τ^-1/2 A D_τ^-1/2; for None, those of A, weighted."""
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


class _SpectralBase(GraphClusterer[Spectra]):
    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    def prepare(self, X: Matrix, candidates: list[Self]) -> Spectra:
        adjacency = self._check_graph(X)
        n = adjacency.shape[0]
        rank = max(check_n_clusters(c.n_clusters, n) * getattr(c, "oversplit", 1) for c in candidates)
        return Spectra(adjacency, min(rank, n))


class RegularizedSpectral(_SpectralBase):
    """k-means on the eigenvectors of a sparse network, optionally refined under a block model.

    Parameters
    ----------
    n_clusters : int, default=2
    embedding : {"normalized", "adjacency"}, default="normalized"
        The top eigenvectors of the degree-normalised matrix with rows of unit length, which find
        communities; or the largest in magnitude of A itself, which also find roles.
    regularization : float, default=1.0
        Added to every degree, as a multiple of the mean degree, in the first embedding.
    oversplit : int, default=1
        Make this many times too many clusters, then merge them by the degree-corrected block
        model's likelihood. That finds small clusters whose eigenvectors are not among the first.
    refine : bool, default=False
        Move nodes by mean-field EM under that model, with one rate inside and one between clusters.
    random_state : int or RandomState, optional

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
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
        size = min(self.oversplit * self.n_clusters, shared.rank)
        key = regularization, size, self.random_state
        if key not in shared.labels:
            rows = shared.embedding(regularization)[:, :size]
            if regularization is not None:
                rows = unit_rows(rows)
            shared.labels[key] = _kmeans(rows, self.random_state)

        def refined(labels: Array) -> Array:
            return mean_field(shared.adjacency, labels) if self.refine and shared.adjacency.nnz else labels

        labels = refined(shared.labels[key])
        if size > self.n_clusters:
            labels = refined(merge_blocks(shared.adjacency, labels, self.n_clusters))
        self.labels_ = renumber(labels)
        return self


def _kmeans(rows: Array, random_state: Seed) -> Array:
    """As many clusters as columns. The centres of a large network come from a sample."""
    n, k = rows.shape
    size = max(KMEANS_ROWS, 50 * k)
    if k == 1:
        return np.zeros(n, dtype=np.int32)
    if n <= size:
        return kmeans(rows, k, random_state, n_init=5)
    rng = check_random_state(random_state)
    sample = rows[rng.choice(n, size, replace=False)]
    return renumber(KMeans(k, n_init=5, random_state=rng).fit(sample).predict(rows))


class Eigenspace(_SpectralBase):
    """The span of the top eigenvectors as soft memberships, so that MATR-CV can score it unrounded."""

    soft = True

    def __init__(self, n_clusters: int = 2) -> None:
        self.n_clusters = n_clusters

    def fit_prepared(self, shared: Spectra) -> Self:
        self.memberships_ = shared.embedding(1.0)[:, : self.n_clusters]
        self.labels_ = np.zeros(len(self.memberships_), dtype=np.int32)
        return self
