"""Heuristics for the bandwidth of a Gaussian kernel."""

import math

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform
from scipy.stats import chi2

from matr._matrices import Array


def ds_bandwidth(points: Array, *, near: float = 0.05, coverage: float = 0.95) -> float:
    """DS (Shi, Belkin and Yu): the kernel reaches `near` of the data from `coverage` of the points."""
    reach = np.quantile(squareform(pdist(points)), near, axis=1)
    return float(np.quantile(reach, coverage) / np.sqrt(chi2.ppf(coverage, np.shape(points)[1])))


def knn_bandwidth(points: Array) -> float:
    """KNN (von Luxburg): the mean distance to the k-th neighbour, k = ⌊log n⌋ + 1."""
    k = int(math.log(len(points))) + 1
    return float(np.partition(squareform(pdist(points)), k, axis=1)[:, k].mean())


def mst_bandwidth(points: Array) -> float:
    """MST (von Luxburg): the longest edge of the minimum spanning tree, which is single linkage's last."""
    return float(linkage(pdist(points), "single")[-1, 2])
