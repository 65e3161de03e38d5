"""Other tools, for the benchmark preset. igraph is GPL: it is imported only here, and only if installed."""

import random
from typing import Any, Literal

import numpy as np
from scipy import sparse
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import scale

from matr._candidates import configure
from matr._matrices import Array, Matrix
from matr.experiments.outcome import Outcome


def igraph_communities(
    X: Matrix,
    random_state: int,
    algorithm: Literal["leiden", "infomap", "walktrap"],
    n_clusters: int | None = None,
) -> Array:
    """``"leiden"`` (modularity, run to convergence), ``"infomap"``, or ``"walktrap"`` cut at `n_clusters`."""
    import igraph

    igraph.set_random_number_generator(random.Random(random_state))
    graph = igraph.Graph(X.shape[0], np.column_stack(sparse.triu(X, 1, format="coo").coords))
    run = {
        "leiden": lambda: graph.community_leiden("modularity", n_iterations=-1),
        "infomap": graph.community_infomap,
        "walktrap": lambda: graph.community_walktrap().as_clustering(
            max(n_clusters or 0, len(graph.components()))
        ),
    }
    return np.array(run[algorithm]().membership)


def at_both_scalings(
    X: Array, random_state: int, estimator: Any, n_clusters: int | None = None
) -> list[Outcome]:
    """A peer is entitled to whichever scaling of the columns suits it."""
    return [
        Outcome(configure(estimator, {}, n_clusters, random_state).fit_predict(points), variant=name)
        for name, points in _scalings(X).items()
    ]


def mixture_with_bic(X: Array, random_state: int, max_clusters: int) -> list[Outcome]:
    outcomes = []
    for name, points in _scalings(X).items():
        fits = [GaussianMixture(k, random_state=random_state).fit(points) for k in range(1, max_clusters + 1)]
        outcomes.append(
            Outcome(fits[np.argmin([fit.bic(points) for fit in fits])].predict(points), variant=name)
        )
    return outcomes


def _scalings(X: Array) -> dict[str, Array]:
    return {"raw": X, "standardised": scale(X)}
