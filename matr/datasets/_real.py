"""The real data of the MATR paper (Fan et al., 2019). networks/README.md credits the networks."""

from importlib.resources import files
from typing import Literal, get_args

import numpy as np
from scipy.sparse.csgraph import connected_components
from sklearn import datasets
from sklearn.preprocessing import scale

from matr._utils.matrices import Array, narrow_indices
from matr.datasets._dataset import ArgumentError, Dataset
from matr.datasets._graphs import adjacency_from_edges

NetworkName = Literal["football", "polblogs", "polbooks"]
NETWORKS = get_args(NetworkName)


def load_network(name: NetworkName, *, largest_component: bool = False) -> Dataset:
    """Load one of the paper's three real networks, which are included in the package.

    All are undirected and unweighted, and have no self-loops.

    Parameters
    ----------
    name : {"football", "polblogs", "polbooks"}
        ``"football"`` has the games between 115 American college football teams in 12 conferences (Girvan
        and Newman). ``"polblogs"`` has the hyperlinks between 1,490 liberal or conservative blogs (Adamic
        and Glance). ``"polbooks"`` has 105 liberal, neutral or conservative books, joined if they were
        bought together (compiled by V. Krebs, and labelled by M. E. J. Newman).
    largest_component : bool, default=False
        Whether to keep only the largest connected component.

    Returns
    -------
    Dataset
        The sparse adjacency matrix and the known groups.

    References
    ----------
    - M. Girvan and M. E. J. Newman, "Community structure in social and biological networks", PNAS 99, 2002.
    - L. A. Adamic and N. Glance, "The political blogosphere and the 2004 US election", WWW-2005 Workshop on
      the Weblogging Ecosystem, 2005.

    Examples
    --------
    >>> from matr.datasets import load_network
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
    """Load scikit-learn's copy of the UCI handwritten digits: 1,797 images of 8 × 8 pixels.

    Parameters
    ----------
    standardize : bool, default=True
        Whether to scale each pixel to mean 0 and variance 1, as the paper does.

    Returns
    -------
    Dataset
        One row of 64 pixels for each image, labelled with its digit.

    References
    ----------
    - E. Alpaydin and C. Kaynak, "Cascading classifiers", Kybernetika, 1998.

    Examples
    --------
    >>> from matr.datasets import load_digits
    >>> digits = load_digits()
    >>> digits.X.shape, digits.n_clusters
    ((1797, 64), 10)
    """
    points, labels = datasets.load_digits(return_X_y=True)
    return Dataset(scale(points) if standardize else points, labels, 10)


def _read(name: str) -> Array:
    lines = (files("matr.datasets") / "networks" / name).read_text(encoding="utf-8").splitlines()
    return np.array([line.split(",") for line in lines[1:]])
