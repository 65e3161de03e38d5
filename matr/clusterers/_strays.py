"""SPACL's pruning: the rows of the eigenvectors that are too isolated to be taken for pure nodes."""

import math

import numpy as np
from sklearn.neighbors import NearestNeighbors

from matr._matrices import Array

OUTER_QUANTILE = 0.75
PRUNED_SHARE = 0.05
NEAREST = 11  # ten neighbours, and the row itself
GROUPS = 64
SCREENED_ROWS = range(4 * GROUPS, 10_000)  # fewer need no screening; more need a tree, for memory


def stray_rows(V: Array) -> Array:
    """Among the longest rows, those farthest from their nearest rows."""
    norms = np.einsum("ij,ij->i", V, V)
    outer = np.flatnonzero(norms > np.quantile(norms, OUTER_QUANTILE, method="lower"))
    if len(outer) == 0 or len(V) < NEAREST:
        return outer[:0]
    if len(V) in SCREENED_ROWS:
        remoteness = _screened_remoteness(V, norms, outer)
    else:
        remoteness = NearestNeighbors(n_neighbors=NEAREST).fit(V).kneighbors(V[outer])[0].sum(axis=1)
    return outer[remoteness > np.quantile(remoteness, 1 - PRUNED_SHARE, method="lower")]


def _screened_remoteness(V: Array, norms: Array, outer: Array) -> Array:
    """The summed distances to the nearest rows: exact where they could be among the largest, else a bound.

    The nearest row of each of a few groups is quick to find, and no nearer than the true neighbours.
    """
    # Their product is the squared distance, less the left row's own squared length.
    left, right = np.c_[-2 * V[outer], np.ones(len(outer))], np.c_[V, norms]
    rough = right[: len(V) - len(V) % GROUPS].astype(np.float32) @ left.T.astype(np.float32)
    nearest_in_groups = rough.reshape(-1, GROUPS, len(outer)).min(axis=0).T
    rounding = 4 * (V.shape[1] + 3) * np.finfo(np.float32).eps * norms.max()
    remoteness = _sum_of_nearest(nearest_in_groups + norms[outer, None] + rounding)

    n_largest, exact = math.ceil(PRUNED_SHARE * len(outer)) + 1, np.zeros(len(outer), bool)
    while not exact[(order := np.argsort(-remoteness))[:n_largest]].all():
        rows = order[~exact[order]][:n_largest]
        remoteness[rows] = _sum_of_nearest(left[rows] @ right.T + norms[outer[rows], None])
        exact[rows] = True
    return remoteness


def _sum_of_nearest(squared_distances: Array) -> Array:
    nearest = np.partition(squared_distances, NEAREST - 1)[:, :NEAREST]
    return np.sqrt(np.maximum(nearest, 0)).sum(axis=1)
