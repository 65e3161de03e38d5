"""The paper's real data. networks/README.md credits the networks."""

from importlib.resources import files
from typing import Literal, get_args

import numpy as np
from scipy.sparse.csgraph import connected_components
from sklearn import datasets
from sklearn.preprocessing import scale

from matr._matrices import Array, narrow_indices
from matr.datasets._dataset import ArgumentError, Dataset
from matr.datasets._graphs import adjacency_from_edges

NetworkName = Literal["football", "polblogs", "polbooks"]
NETWORKS = get_args(NetworkName)


def load_network(name: NetworkName, *, largest_component: bool = False) -> Dataset:
    """``"football"``, ``"polbooks"`` or ``"polblogs"``, simple and undirected.

    Examples
    --------
    >>> football = load_network("football")
    >>> football.X.shape, football.n_clusters
    ((115, 115), 12)
    """
    if name not in NETWORKS:
        raise ArgumentError("name", f"must be one of {', '.join(NETWORKS)}, not {name!r}")
    edges = _read(f"{name}.edges.csv").astype(int)
    classes, labels = np.unique(_read(f"{name}.labels.csv")[:, 1], return_inverse=True)
    adjacency = adjacency_from_edges(edges, len(labels))
    if largest_component:
        _, component = connected_components(adjacency)
        keep = np.flatnonzero(component == np.bincount(component).argmax())
        adjacency, labels = adjacency[np.ix_(keep, keep)], labels[keep]
    return Dataset(narrow_indices(adjacency), labels, len(classes))


def load_digits(*, standardize: bool = True) -> Dataset:
    """scikit-learn's copy of the UCI handwritten digits (Alpaydin and Kaynak): 1,797 images of 8 × 8."""
    points, labels = datasets.load_digits(return_X_y=True)
    return Dataset(scale(points) if standardize else points, labels, 10)


def _read(name: str) -> Array:
    lines = (files("matr.datasets") / "networks" / name).read_text(encoding="utf-8").splitlines()
    return np.array([line.split(",") for line in lines[1:]])
