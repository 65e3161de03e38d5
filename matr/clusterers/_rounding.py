"""From eigenvectors to labels."""

import warnings

import numpy as np
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils import check_random_state

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, Seed
from matr.clusterers._kmeans import best_of_starts, from_one_start

SMALL_KMEANS = 15_000  # rows × clusters; above it, scikit-learn's compiled loops win


def spectral_labels(
    matrix: Matrix, n_clusters: int, *, scale_rows: bool, rank_tol: float, random_state: Seed
) -> Array:
    """k-means on the top eigenvectors, less those whose eigenvalue is under `rank_tol` of the first."""
    if n_clusters == 1:
        return np.zeros(matrix.shape[0], dtype=np.int32)
    values, vectors = leading_eigenpairs(matrix, n_clusters)
    vectors = vectors[:, values >= rank_tol * values[0]]
    return kmeans(unit_rows(vectors) if scale_rows else vectors, n_clusters, random_state)


def unit_rows(vectors: Array) -> Array:
    """Rows scaled to unit length. A row of negligible length has no direction, and becomes zero."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 1e-8 * lengths.max())


def kmeans(rows: Array, n_clusters: int, random_state: Seed, n_init: int = 10) -> Array:
    """Labels from 0 up, in order of appearance; fewer than asked if the rows have fewer distinct values."""
    rows = rows.round(8)  # or k-means would split equal rows by their rounding errors
    if len(np.unique(rows[:, -1])) <= n_clusters:  # one column is quick, and usually settles it
        distinct, labels = np.unique(rows, axis=0, return_inverse=True)
        if len(distinct) <= n_clusters:
            return renumber(labels)
    if len(rows) * n_clusters <= SMALL_KMEANS and rows.dtype == np.float64:
        return renumber(best_of_starts(rows, n_clusters, n_init, check_random_state(random_state)))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return renumber(KMeans(n_clusters, n_init=n_init, random_state=random_state).fit_predict(rows))


def lloyd(rows: Array, centres: Array) -> Array:
    """One run of k-means from these centres."""
    if len(rows) * len(centres) <= SMALL_KMEANS:
        return renumber(from_one_start(rows, centres))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return renumber(KMeans(len(centres), init=centres, n_init=1).fit_predict(rows))


def nearest_cluster(rows: Array, sample: Array, labels: Array) -> Array:
    """For each row, the cluster of the labelled sample whose mean is nearest."""
    centres = [sample[labels == label].mean(axis=0) for label in range(labels.max() + 1)]
    return renumber(pairwise_distances_argmin(rows, np.array(centres)))


def renumber(labels: Array) -> Array:
    _, first, codes = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first)).astype(np.int32)[codes]
