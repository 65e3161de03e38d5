"""The paper's two Gaussian mixtures."""

from collections.abc import Sequence

import numpy as np
from sklearn.utils import check_random_state

from matr._matrices import Array, Matrix, Seed
from matr.datasets._dataset import ArgumentError, Dataset, numbers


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
    """Unit Gaussians whose means are separation · N(0, mean_variance) in the first few features, else 0."""
    numbers("n_features", n_features, 0, 1, whole=True)
    numbers("n_informative", n_informative, 0, 1, n_features, whole=True)
    spread = numbers("separation", separation, 0, 0) * np.sqrt(numbers("mean_variance", mean_variance, 0, 0))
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
    """Gaussians whose means are drawn around `centers`, with every point then multiplied by `transform`."""
    rng = check_random_state(random_state)
    labels = _draw_labels(n, weights, rng)
    centers, transform = numbers("centers", centers, 2, -np.inf), numbers("transform", transform, 2, -np.inf)
    if len(centers) != len(weights):
        raise ArgumentError("centers", f"must have {len(weights)} rows, one for each weight")
    if len(transform) != centers.shape[1]:
        raise ArgumentError("transform", f"must have {centers.shape[1]} rows, one for each coordinate")
    means = rng.normal(centers, np.sqrt(numbers("mean_variance", mean_variance, 0, 0)))
    points = rng.normal(means[labels], np.sqrt(numbers("variance", variance, 0, 0)))
    return Dataset(points @ transform, labels, len(weights), {"means": means @ transform})


def _draw_labels(n: int, weights: Sequence[float], rng: np.random.RandomState) -> Array:
    shares = numbers("weights", weights, 1, 1e-9)
    numbers("n", n, 0, len(shares), whole=True)
    return rng.choice(len(shares), n, p=shares / shares.sum())
