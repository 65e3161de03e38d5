"""Baselines from other libraries, for the benchmark preset.

igraph has a GPL licence, so it is an optional dependency that only this module imports.

The baselines for points return two outcomes, named "raw" and "standardised", so that none is handicapped by
the scaling of the columns. If `max_columns` is given, wider data is first reduced to that many principal
components.
"""

import random
from typing import Literal

import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.metrics import silhouette_score
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import scale

from matr._search.fitting import configure
from matr._utils.matrices import Array, Matrix
from matr._utils.pipelines import Clusterer
from matr.experiments.outcome import Outcome

N_BISECTIONS = 14  # locates a resolution between 2⁻¹⁴ and 2¹⁰ to within about 0.1%


def igraph_communities(
    X: Matrix,
    random_state: int,
    algorithm: Literal["leiden", "infomap", "walktrap"],
    n_clusters: int | None = None,
) -> Array:
    """Return the communities that one of igraph's algorithms finds.

    `algorithm` is "leiden" (modularity, run to convergence), "infomap" or "walktrap". Only Walktrap uses
    `n_clusters`, at which its dendrogram is cut.
    """
    import igraph

    igraph.set_random_number_generator(random.Random(random_state))
    graph = igraph.Graph(X.shape[0], np.column_stack(sparse.triu(X, 1, format="coo").coords))

    def walktrap() -> "igraph.VertexClustering":
        # The dendrogram never joins two connected components, so it cannot be cut into fewer clusters.
        return graph.community_walktrap().as_clustering(max(n_clusters or 0, len(graph.components())))

    algorithms = {
        "leiden": lambda: graph.community_leiden("modularity", n_iterations=-1),
        "infomap": graph.community_infomap,
        "walktrap": walktrap,
    }
    return np.array(algorithms[algorithm]().membership)


def at_both_scalings(
    X: Array,
    random_state: int,
    estimator: Clusterer,
    n_clusters: int | None = None,
    max_columns: int | None = None,
) -> list[Outcome]:
    """Fit `estimator` to the raw and to the standardised points, with `n_clusters` if that is known."""
    return [
        Outcome(configure(estimator, {}, n_clusters, random_state).fit_predict(points), variant=name)
        for name, points in _scalings(X, max_columns).items()
    ]


def mixture_with_bic(
    X: Array, random_state: int, max_clusters: int, max_columns: int | None = None
) -> list[Outcome]:
    """Fit Gaussian mixtures with 1 to `max_clusters` components, and keep the one with the lowest BIC."""
    outcomes = []
    for name, points in _scalings(X, max_columns).items():
        fits = [GaussianMixture(k, random_state=random_state).fit(points) for k in range(1, max_clusters + 1)]
        best = fits[np.argmin([fit.bic(points) for fit in fits])]
        outcomes.append(Outcome(best.predict(points), variant=name))
    return outcomes


def leiden_at_size(X: Matrix, random_state: int, n_clusters: int) -> Array:
    """Run igraph's Leiden, bisecting its resolution to get as close as possible to `n_clusters` clusters."""
    import igraph

    igraph.set_random_number_generator(random.Random(random_state))
    edges = sparse.triu(X, 1, format="coo")
    graph = igraph.Graph(X.shape[0], np.column_stack(edges.coords))
    low, high, partitions = 2.0**-14, 2.0**10, []
    for _ in range(N_BISECTIONS):
        resolution = (low * high) ** 0.5
        partitions.append(graph.community_leiden("modularity", edges.data, resolution, n_iterations=4))
        if len(partitions[-1]) == n_clusters:
            break
        low, high = (resolution, high) if len(partitions[-1]) < n_clusters else (low, resolution)
    return np.array(min(partitions, key=lambda partition: abs(len(partition) - n_clusters)).membership)


def neighbors_leiden(
    X: Array, random_state: int, n_clusters: int | None = None, max_columns: int | None = None
) -> list[Outcome]:
    """Run Leiden on the 15-nearest-neighbour graph of the points, as is usual for single-cell data.

    The resolution is 1 or, if `n_clusters` is known, bisected to give that many clusters.
    """
    outcomes = []
    for name, points in _scalings(X, max_columns).items():
        nearest = kneighbors_graph(points, min(15, len(X) - 1))
        graph = nearest.maximum(nearest.T)
        if n_clusters is None:
            outcomes.append(Outcome(igraph_communities(graph, random_state, "leiden"), variant=name))
        else:
            outcomes.append(Outcome(leiden_at_size(graph, random_state, n_clusters), variant=name))
    return outcomes


def kmeans_with_silhouette(
    X: Array, random_state: int, max_clusters: int, max_columns: int | None = None
) -> list[Outcome]:
    """Run k-means for k from 2 to `max_clusters`, and keep the result with the highest silhouette."""
    outcomes = []
    for name, points in _scalings(X, max_columns).items():
        candidates = range(2, min(max_clusters, len(X) - 1) + 1)
        partitions = [KMeans(k, n_init=3, random_state=random_state).fit_predict(points) for k in candidates]
        scores = [
            silhouette_score(points, labels, sample_size=2000, random_state=random_state)
            for labels in partitions
        ]
        outcomes.append(Outcome(partitions[np.argmax(scores)], variant=name))
    return outcomes


def _scalings(X: Array, max_columns: int | None) -> dict[str, Array]:
    """Return the raw and the standardised points, reduced to at most `max_columns` principal components."""
    scalings = {"raw": X, "standardised": scale(X)}
    if max_columns is None or min(X.shape) <= max_columns:
        return scalings
    return {name: PCA(max_columns, random_state=0).fit_transform(points) for name, points in scalings.items()}
