"""Cluster a network in one line."""

import math
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from sklearn.utils import check_random_state

from matr._auto import graph_default
from matr._auto.confidence import link_support
from matr._auto.describe.network import NetworkSubject
from matr._auto.remarks import NO_CLUSTERS, at_the_limit, collected_warnings, edge_of_grid
from matr._auto.result import Clustering, finish
from matr._auto.scores import in_plain_values, selection_table, settings_table
from matr._matrices import Matrix, Seed, check_n_clusters, degrees
from matr._order import canonical_order, reordered
from matr._text import counted
from matr.clusterers import SDP1, SDP2, SPACL, DegreeCorrectedSDP
from matr.io._graph import GraphOptions
from matr.io._objects import as_graph
from matr.sdp._solve import check_size
from matr.select import MATRCV
from matr.tune import MATR

METHODS = ("auto", "sdp1", "sdp2", "spacl", "dc-sdp")
BACKGROUND = 0.25  # the share of pairs, unlinked ones included, whose weight is taken for background
FAINTEST = 1e-6  # keeps every node linked
CV_TOL = 1e-2  # inside cross-validation only the choice matters; docs/solver.md has the measurement


def cluster_graph(
    G: Any,
    n_clusters: int | None = None,
    *,
    method: Literal["auto", "sdp1", "sdp2", "spacl", "dc-sdp"] = "auto",
    max_clusters: int | None = None,
    weighted: bool = True,
    bipartite: bool | None = None,
    random_state: Seed = 0,
    verbose: bool = False,
) -> Clustering:
    """Find the communities of a network, and their number unless it is given.

    Parameters
    ----------
    G : array, sparse matrix, networkx or igraph graph, table, AnnData, or the result of `matr.io.read_graph`
        A table (pandas, polars or pyarrow) is a list of edges or a log of interactions, or a matrix
        if its rows and columns are labelled alike. A matrix may hold similarities or correlations.
        Direction and self-loops are dropped. G is not modified.
    n_clusters : int, optional
    method : {"auto", "sdp1", "sdp2", "spacl", "dc-sdp"}, default="auto"
        The recommended recipe, one of the paper's three methods, or the degree-corrected SDP.
        All but the first ignore weights.
    max_clusters : int, optional
        The most clusters to answer when `n_clusters` is not given. The default recipe has no limit.
    weighted : bool, default=True
    bipartite : bool, optional
        Whether a table's two columns of ids, or a matrix's rows and columns, are two kinds of node.
        Each cluster then holds both kinds. By default, they are if the input says so.
    random_state : int or RandomState, default=0
    verbose : bool, default=False
        Show progress bars.

    Returns
    -------
    Clustering

    Examples
    --------
    >>> from matr.datasets import load_network
    >>> cluster_graph(load_network("polbooks").X).n_clusters_
    3
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    graph = as_graph(G, GraphOptions(weighted, bipartite))
    linked = degrees(graph.adjacency) > 0
    if not linked.any():
        raise ValueError(
            f"the network has {counted(len(linked), 'node')} and no edges, so nothing to cluster"
        )
    nodes = np.flatnonzero(linked)
    if n_clusters is not None and n_clusters > len(nodes):
        raise ValueError(f"{n_clusters} clusters were asked for, but only {len(nodes)} nodes have edges")
    for size in {n_clusters, max_clusters} - {None}:
        check_n_clusters(size, len(nodes) if size == n_clusters else 2**31)

    notes = []
    if isolated := len(linked) - len(nodes):
        notes.append(f"{counted(isolated, 'isolated node')} get{'s' * (isolated == 1)} cluster -1")
    adjacency = graph.adjacency.copy() if linked.all() else reordered(graph.adjacency, nodes)
    if method == "auto" and weighted and np.ptp(adjacency.data):
        notes += _temper_weights(adjacency)
    else:
        if np.ptp(adjacency.data):
            notes.append("ignored the weights")
        adjacency.data[:] = 1
    order = canonical_order(adjacency, graph.ids[nodes])
    adjacency = reordered(adjacency, order)

    seed = check_random_state(random_state).randint(2**31 - 1)
    with collected_warnings() as warned:
        if method == "auto":
            two_kinds = graph.is_bipartite if bipartite is None else bipartite
            most = 1 if graph.is_noise else max_clusters
            result = graph_default.cluster(adjacency, n_clusters, most, two_kinds, seed, verbose)
        else:
            result = _named_method(method, adjacency, n_clusters, max_clusters, seed, verbose)
    if graph.is_noise or (n_clusters is None and max_clusters != 1 and len(set(result.labels_)) == 1):
        warned.append(NO_CLUSTERS)
    n_components, component = connected_components(adjacency, directed=False)
    if n_components > 1 and pd.Series(component).groupby(result.labels_).nunique().max() > 1:
        warned.append(f"the network has {n_components:,} components with edges, and some share a cluster")
    result.best_params_ = {"method": method, **result.best_params_}
    result._is_chosen = n_clusters is None and max_clusters != 1
    subject = NetworkSubject(graph, linked, weighted and method == "auto", seed)
    return finish(result._for_items(np.argsort(order)), graph, subject, linked, notes, warned)


def _temper_weights(adjacency: Matrix) -> list[str]:
    """Make weights act like counts of links, in place, and say what was done."""
    n, weights, notes = adjacency.shape[0], adjacency.data, []
    n_pairs = n * (n - 1)
    # In a similarity matrix, what nearly every pair has is no link.
    if (below := int(BACKGROUND * n_pairs) - (n_pairs - len(weights))) > 0:
        background = np.partition(weights, below)[below]
        if background < weights.max():
            weights = np.maximum(weights - background, 0)
            notes.append(f"took the background weight {background:.3g} off every pair")
    # One very heavy edge should not count for more than a community's worth of ordinary ones.
    adjacency.data = np.log2(1 + weights / np.median(weights[weights > 0])).clip(min=FAINTEST)
    return [*notes, "used the weights on a logarithmic scale"]


def _named_method(
    method: str, adjacency: Matrix, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    n = adjacency.shape[0]
    if method != "spacl":
        check_size(n)
    tuned: dict[str, Any] = {
        "sdp1": (SDP1(), {"lam": np.arange(21) / 20}),
        "sdp2": (SDP2(), {}),
        "spacl": (SPACL(), {}),
        "dc-sdp": (DegreeCorrectedSDP(), {"lam": np.geomspace(0.5, 4, 7)}),
    }
    estimator, grid = tuned[method]
    similarity = "modularity" if method == "dc-sdp" else "auto"
    shared: dict[str, Any] = {"similarity": similarity, "random_state": seed, "verbose": verbose}

    selector = None
    if n_clusters is None:
        most = most or max(min(adjacency.nnz // n, 50) if method == "spacl" else max(20, math.isqrt(n)), 2)
        inner = estimator if method == "spacl" else type(estimator)(tol=CV_TOL)
        inner = MATR(inner, grid, similarity=similarity) if grid else inner
        gap: Literal["noise", "auto"] = "noise" if method == "dc-sdp" else "auto"
        selector = MATRCV(inner, range(1, most + 1), gap=gap, refit=False, **shared)
        with collected_warnings():  # most candidates of a nested search cannot reach their size
            n_clusters = selector.fit(adjacency).n_clusters_

    search = MATR(estimator, grid, n_clusters=n_clusters, **shared).fit(adjacency)
    table = settings_table(search)
    result = Clustering(
        search.labels_, in_plain_values(search.best_params_) | {"n_clusters": n_clusters}, table
    )
    result.memberships_ = getattr(search.best_estimator_, "memberships_", None)
    result.confidence_ = link_support(search.labels_, adjacency)
    if grid and n_clusters > 1:
        result.warnings_ += edge_of_grid(table, "λ")
    if selector is not None:
        sizes = selection_table(selector)
        result.results_ = pd.concat([sizes, table], ignore_index=True)
        result.agreement_, result.runner_up_ = selector.agreement_, selector.runner_up_
        result.warnings_ += at_the_limit(n_clusters, sizes.n_clusters.max())
    return result
