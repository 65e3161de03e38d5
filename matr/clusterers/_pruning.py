"""SPACL's pruning step: finding the outliers among the rows of the eigenvectors."""

import math

import numpy as np
from sklearn.neighbors import NearestNeighbors

from matr._utils.matrices import Array

NORM_QUANTILE = 0.75  # only rows with a norm above this quantile can be pruned
PRUNED_SHARE = 0.05  # of those rows
N_NEAREST = 11  # ten neighbours, and the row itself
N_GROUPS = 64
# The numbers of rows for which screening is used. With fewer it saves no time; more take too much memory.
SCREENED_ROWS = range(4 * N_GROUPS, 10_000)


def outlier_rows(V: Array) -> Array:
    """Among the rows with a large norm, the indices of those farthest from their nearest neighbours."""
    squared_norms = np.einsum("ij,ij->i", V, V)
    candidates = np.flatnonzero(squared_norms > np.quantile(squared_norms, NORM_QUANTILE, method="lower"))
    if len(candidates) == 0 or len(V) < N_NEAREST:
        return candidates[:0]
    if len(V) in SCREENED_ROWS:
        distance_sums = _screened_distance_sums(V, squared_norms, candidates)
    else:
        distances, _ = NearestNeighbors(n_neighbors=N_NEAREST).fit(V).kneighbors(V[candidates])
        distance_sums = distances.sum(axis=1)
    return candidates[distance_sums > np.quantile(distance_sums, 1 - PRUNED_SHARE, method="lower")]


def _screened_distance_sums(V: Array, squared_norms: Array, candidates: Array) -> Array:
    """Each candidate's summed distance to its nearest rows: exact for the largest sums, else an upper bound.

    The rows are split into groups. The nearest row of each group is quick to find, and these give the bound.
    Exact sums are then computed only for the candidates that could be pruned.

    scikit-learn's `NearestNeighbors` finds the same outliers, but makes MATR-CV with SPACL, which prunes for
    every split and number of clusters, twice as slow. See benchmarks/own_code.py.
    """
    # left @ right.T holds the squared distances, minus the squared norms of the candidates.
    left, right = np.c_[-2 * V[candidates], np.ones(len(candidates))], np.c_[V, squared_norms]
    approximate = right[: len(V) - len(V) % N_GROUPS].astype(np.float32) @ left.T.astype(np.float32)
    nearest_in_groups = approximate.reshape(-1, N_GROUPS, len(candidates)).min(axis=0).T
    error_bound = 4 * (V.shape[1] + 3) * np.finfo(np.float32).eps * squared_norms.max()
    distance_sums = _sum_of_nearest(nearest_in_groups + squared_norms[candidates, None] + error_bound)

    n_largest, exact = math.ceil(PRUNED_SHARE * len(candidates)) + 1, np.zeros(len(candidates), bool)
    while not exact[(order := np.argsort(-distance_sums))[:n_largest]].all():
        rows = order[~exact[order]][:n_largest]
        distance_sums[rows] = _sum_of_nearest(left[rows] @ right.T + squared_norms[candidates[rows], None])
        exact[rows] = True
    return distance_sums


def _sum_of_nearest(squared_distances: Array) -> Array:
    nearest = np.partition(squared_distances, N_NEAREST - 1)[:, :N_NEAREST]
    return np.sqrt(np.maximum(nearest, 0)).sum(axis=1)
