"""The two Gaussian mixtures of the MATR paper (Fan et al., 2019)."""

from collections.abc import Sequence

import numpy as np
from sklearn.utils import check_random_state

from matr._utils.matrices import Array, Matrix, Seed
from matr.datasets._dataset import ArgumentError, Dataset, check_numbers


def make_sparse_mixture(
    n: int,
    weights: Sequence[float],
    separation: float,
    n_features: int,
    n_informative: int,
    mean_variance: float,
    *,
    random_state: Seed = None,
) -> Dataset:
    """Generate a mixture of spherical Gaussians whose means differ in only a few features.

    Each component has the identity as its covariance. The first `n_informative` coordinates of its mean are
    drawn from N(0, mean_variance) and multiplied by `separation`, and the others are 0.

    Parameters
    ----------
    n : int
        The number of points.
    weights : sequence of float
        The relative probability of each component. They need not sum to 1.
    separation : float
        The factor by which the means are scaled. A larger value makes clustering easier.
    n_features : int
        The number of features.
    n_informative : int
        The number of features in which the means differ.
    mean_variance : float
        The variance of each informative coordinate of a mean, before scaling.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The points and their components. ``parameters["means"]`` holds the means.

    References
    ----------
    - X. Fan, Y. Yue, P. Sarkar and Y. X. R. Wang, "A unified framework for tuning hyperparameters in
      clustering problems", 2019. https://arxiv.org/abs/1910.08018

    Examples
    --------
    >>> from matr.datasets import make_sparse_mixture
    >>> data = make_sparse_mixture(
    ...     500, [1, 1, 1], separation=100, n_features=20, n_informative=2, mean_variance=0.01, random_state=0
    ... )
    >>> data.X.shape, data.n_clusters
    ((500, 20), 3)
    """
    check_numbers("n_features", n_features, ndim=0, low=1, whole=True)
    check_numbers("n_informative", n_informative, ndim=0, low=1, high=n_features, whole=True)
    scale = check_numbers("separation", separation, ndim=0, low=0)
    spread = scale * np.sqrt(check_numbers("mean_variance", mean_variance, ndim=0, low=0))
    rng = check_random_state(random_state)
    labels = _draw_labels(n, weights, rng)
    points = rng.standard_normal((n, n_features))
    means = np.zeros((len(weights), n_features))
    means[:, :n_informative] = spread * rng.standard_normal((len(weights), n_informative))
    return Dataset(points + means[labels], labels, len(weights), {"means": means})


def make_correlated_mixture(
    n: int,
    weights: Sequence[float],
    centers: Matrix,
    mean_variance: float,
    variance: float,
    transform: Matrix,
    *,
    random_state: Seed = None,
) -> Dataset:
    """Generate a mixture of Gaussians with correlated features.

    The mean of each component is drawn around its row of `centers`, and the points are drawn around the
    means, both from spherical Gaussians. Every point is then multiplied by the matrix `transform`.

    Parameters
    ----------
    n : int
        The number of points.
    weights : sequence of float
        The relative probability of each component. They need not sum to 1.
    centers : array-like of shape (n_components, n_dimensions)
        The expected mean of each component, before the transform.
    mean_variance : float
        The variance of each coordinate of a mean around its centre.
    variance : float
        The variance of each coordinate of a point around its mean, before the transform.
    transform : array-like of shape (n_dimensions, n_features)
        The matrix by which the points are multiplied on the right.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The points and their components. ``parameters["means"]`` holds the transformed means.

    References
    ----------
    - X. Fan, Y. Yue, P. Sarkar and Y. X. R. Wang, "A unified framework for tuning hyperparameters in
      clustering problems", 2019. https://arxiv.org/abs/1910.08018

    Examples
    --------
    >>> from matr.datasets import make_correlated_mixture
    >>> data = make_correlated_mixture(
    ...     100, [3, 1], [[0, 0], [5, 5]], mean_variance=0, variance=0.5, transform=[[2, 1], [1, 2]]
    ... )
    >>> data.X.shape, data.parameters["means"].tolist()
    ((100, 2), [[0.0, 0.0], [15.0, 15.0]])
    """
    rng = check_random_state(random_state)
    labels = _draw_labels(n, weights, rng)
    centers = check_numbers("centers", centers, ndim=2, low=-np.inf)
    transform = check_numbers("transform", transform, ndim=2, low=-np.inf)
    if len(centers) != len(weights):
        raise ArgumentError("centers", f"must have {len(weights)} rows, one for each weight")
    if len(transform) != centers.shape[1]:
        raise ArgumentError("transform", f"must have {centers.shape[1]} rows, one for each coordinate")
    means = rng.normal(centers, np.sqrt(check_numbers("mean_variance", mean_variance, ndim=0, low=0)))
    points = rng.normal(means[labels], np.sqrt(check_numbers("variance", variance, ndim=0, low=0)))
    return Dataset(points @ transform, labels, len(weights), {"means": means @ transform})


def _draw_labels(n: int, weights: Sequence[float], rng: np.random.RandomState) -> Array:
    shares = check_numbers("weights", weights, ndim=1, low=1e-9)
    check_numbers("n", n, ndim=0, low=len(shares), whole=True)
    return rng.choice(len(shares), n, p=shares / shares.sum())
