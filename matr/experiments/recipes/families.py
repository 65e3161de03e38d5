"""Data for the benchmark preset: synthetic networks and points, and a user's labelled data sets."""

from pathlib import Path
from typing import Literal

import numpy as np
from scipy import sparse
from sklearn import datasets

from matr._utils.matrices import narrow_indices
from matr.datasets._dataset import ArgumentError, Dataset, check_numbers
from matr.io._labels import load_labelled


def labelled_set(kind: Literal["graph", "points"], path: str, name: str) -> Dataset:
    """Return the data set in the folder `path`/`name`, which holds data.csv and truth.csv.

    `kind` says whether data.csv is a network or a table of points.
    """
    return load_labelled(kind, str(Path(path, name, "data.csv")), str(Path(path, name, "truth.csv")))


def planted_graph(
    n: int,
    n_clusters: int,
    mean_degree: float,
    mixing: float,
    tail: float | None = None,
    size_ratio: float = 1.0,
    *,
    random_state: int,
) -> Dataset:
    """Return a sparse degree-corrected planted partition on `n` nodes, with its isolated nodes removed.

    About ``n * mean_degree / 2`` edges are drawn. A fraction `mixing` of them ignore the clusters, and the
    rest stay inside one. If `tail` is given, the expected degrees follow a power law with that exponent. The
    largest of the `n_clusters` clusters is about `size_ratio` times the size of the smallest.
    """
    check_numbers("mixing", mixing, ndim=0, low=0, high=1)
    rng = np.random.default_rng(random_state)
    shares = np.geomspace(1, size_ratio, n_clusters)
    labels = np.sort(rng.choice(n_clusters, n, p=shares / shares.sum()))
    # Each node owns an interval as long as its expected degree, so a uniform draw picks a node in proportion
    # to that. The nodes are sorted by cluster, and cluster c spans bounds[c] to bounds[c + 1].
    cumulative = np.cumsum(np.ones(n) if tail is None else 1 + rng.pareto(tail - 1, n))
    bounds = np.r_[0, cumulative][np.searchsorted(labels, np.arange(n_clusters + 1))]

    n_edges = round(n * mean_degree / 2)
    first = np.searchsorted(cumulative, rng.uniform(0, bounds[-1], n_edges))
    anywhere = rng.random(n_edges) < mixing
    low = np.where(anywhere, 0, bounds[labels[first]])
    high = np.where(anywhere, bounds[-1], bounds[labels[first] + 1])
    second = np.searchsorted(cumulative, rng.uniform(low, high))
    adjacency = sparse.csr_array((first != second, (first, second)), (n, n))
    adjacency = adjacency + adjacency.T
    connected = np.flatnonzero(adjacency.sum(axis=1))
    adjacency = narrow_indices(adjacency[connected][:, connected].astype(float))
    return Dataset(adjacency, labels[connected], n_clusters)


def gaussians(
    n: int, n_clusters: int, n_features: int, spread: float, stretch: float = 1.0, *, random_state: int
) -> Dataset:
    """Return `n` points in `n_features` dimensions from a mixture of `n_clusters` equally likely Gaussians.

    Each coordinate of a mean is drawn from N(0, `spread`²). A cluster's standard deviations range from 1 to
    `stretch`, along its own random axes.
    """
    rng = np.random.default_rng(random_state)
    labels, points = rng.integers(n_clusters, size=n), rng.standard_normal((n, n_features))
    for cluster in range(n_clusters):
        axes = np.linalg.qr(rng.standard_normal((n_features, n_features)))[0]
        members = labels == cluster
        mean = rng.normal(0, spread, n_features)
        points[members] = points[members] * np.geomspace(1, stretch, n_features) @ axes + mean
    return Dataset(points, labels, n_clusters)


def shapes(name: Literal["moons", "rings"], n: int, noise: float, *, random_state: int) -> Dataset:
    """Return `n` points on two half moons or two concentric rings, with Gaussian noise of sd `noise`."""
    makers = {"moons": datasets.make_moons, "rings": datasets.make_circles}
    if name not in makers:
        raise ArgumentError("name", f"must be one of {', '.join(makers)}, not {name!r}")
    options = {"factor": 0.5} if name == "rings" else {}
    points, labels = makers[name](n, noise=noise, random_state=random_state, **options)
    return Dataset(points, labels, 2)
