"""Heuristics for the bandwidth of a Gaussian kernel."""

import math

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform
from scipy.stats import chi2

from matr._utils.matrices import Array


def ds_bandwidth(points: Array, *, near: float = 0.05, coverage: float = 0.95) -> float:
    """Choose the bandwidth of a Gaussian kernel by the data spectroscopy (DS) rule.

    For each point, take the `near` quantile of its distances to all points. The bandwidth is the `coverage`
    quantile of these, divided by the square root of the same quantile of the χ² distribution with
    n_features degrees of freedom.

    Parameters
    ----------
    points : array-like of shape (n_samples, n_features)
        The data to be clustered.
    near : float, default=0.05
        The share of the data that should lie within the range of a point's kernel.
    coverage : float, default=0.95
        The share of the points for which that should hold.

    Returns
    -------
    float
        The bandwidth, in the units of the data.

    References
    ----------
    - T. Shi, M. Belkin and B. Yu, "Data spectroscopy: eigenspaces of convolution operators and clustering",
      2008. https://arxiv.org/abs/0807.3719

    Examples
    --------
    >>> from matr.baselines import ds_bandwidth
    >>> round(ds_bandwidth([[0], [1], [3], [7], [15]]), 2)
    0.73
    """
    radii = np.quantile(squareform(pdist(points)), near, axis=1)
    return float(np.quantile(radii, coverage) / np.sqrt(chi2.ppf(coverage, np.shape(points)[1])))


def knn_bandwidth(points: Array) -> float:
    """Choose the bandwidth of a Gaussian kernel as the mean distance to the k-th nearest neighbour.

    For n points, k = ⌊log n⌋ + 1. The MATR paper calls this rule KNN.

    Parameters
    ----------
    points : array-like of shape (n_samples, n_features)
        The data to be clustered.

    Returns
    -------
    float
        The bandwidth, in the units of the data.

    References
    ----------
    - U. von Luxburg, "A tutorial on spectral clustering", Statistics and Computing 17(4), 2007.

    Examples
    --------
    >>> from matr.baselines import knn_bandwidth
    >>> knn_bandwidth([[0], [1], [3], [7], [15]])
    5.2
    """
    k = int(math.log(len(points))) + 1
    return float(np.partition(squareform(pdist(points)), k, axis=1)[:, k].mean())


def mst_bandwidth(points: Array) -> float:
    """Choose the bandwidth of a Gaussian kernel as the longest edge of the minimum spanning tree.

    That is the height of the last merge in single linkage. The MATR paper calls this rule MST.

    Parameters
    ----------
    points : array-like of shape (n_samples, n_features)
        The data to be clustered.

    Returns
    -------
    float
        The bandwidth, in the units of the data.

    References
    ----------
    - U. von Luxburg, "A tutorial on spectral clustering", Statistics and Computing 17(4), 2007.

    Examples
    --------
    >>> from matr.baselines import mst_bandwidth
    >>> mst_bandwidth([[0], [1], [3], [7], [15]])
    8.0
    """
    return float(linkage(pdist(points), "single")[-1, 2])
