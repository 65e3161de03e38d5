"""`cluster_graph`: check and prepare a network, run the chosen method, and build the result."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from sklearn.utils import check_random_state

from matr._auto.consensus.choose import one_cluster
from matr._auto.describe.network_clusters import NetworkDescriber
from matr._auto.graph import default, named_methods
from matr._auto.graph.roles import are_roles
from matr._auto.min_size import Linkage, check_min_size, with_min_size
from matr._auto.notes import GAP_CHOSE_ONE, NO_CLUSTERS, NO_COMMUNITIES, ROLES, collected_warnings
from matr._auto.result import Clustering, build_clustering
from matr._auto.solution import Request, Solution
from matr._ensemble.edge_weights import rescale_weights
from matr._utils.matrices import Array, Matrix, Seed, check_n_clusters_options, degrees
from matr._utils.order import canonical_order, reordered
from matr._utils.text import counted
from matr.io._objects import as_graph
from matr.io.graphs.graph import GraphOptions

METHODS = ("auto", "sdp1", "sdp2", "spacl", "dc-sdp")


def cluster_graph(
    G: object,
    n_clusters: int | None = None,
    *,
    method: Literal["auto", "sdp1", "sdp2", "spacl", "dc-sdp"] = "auto",
    max_clusters: int | None = None,
    min_cluster_size: int | None = None,
    weighted: bool = True,
    bipartite: bool | None = None,
    random_state: Seed = 0,
    verbose: bool = False,
) -> Clustering:
    """Find the communities of a network, and their number unless it is given.

    The default method runs Leiden and Louvain over a range of resolutions, and returns the partition that
    agrees best with all the runs, by the trace criterion. It is our extension of the paper's method.

    Parameters
    ----------
    G : array, sparse matrix, graph, table or AnnData
        The network, which is not modified. A graph is from networkx, igraph or `matr.io.read_graph`.
        A table (pandas, polars or pyarrow) is a list of edges or a log of interactions, or a matrix
        if its rows and columns are labelled alike. A matrix may hold similarities or correlations.
        An array of shape (m, 2) or (2, m) lists edges. Negative edges push their nodes apart.
        Direction and self-loops are dropped. If an AnnData has the coordinates of its neighbour graph, only
        clusters with a dip in the density between them are kept apart.
    n_clusters : int, optional
        The number of clusters. By default it is chosen.
    method : {"auto", "sdp1", "sdp2", "spacl", "dc-sdp"}, default="auto"
        The default method, one of the paper's three, or the degree-corrected semidefinite program (SDP).
        All but the first ignore weights, and refuse negative edges. Beyond 500 nodes, the SDPs use the
        low-rank solver, which does not certify its solution.
    max_clusters : int, optional
        An upper limit for the chosen number of clusters. The default method has none of its own.
    min_cluster_size : int, optional
        A cluster with fewer nodes joins the one that it has most edges to, and a smaller component gets
        cluster -1. With `n_clusters`, an error is raised unless both hold.
    weighted : bool, default=True
        Whether to use the edges' weights. If False, only their signs are used.
    bipartite : bool, optional
        Whether a table's two columns of ids, or a matrix's rows and columns, are two kinds of node.
        Each cluster then holds both kinds. By default, they are if the input says so.
    random_state : int or RandomState, default=0
        Seeds every random step.
    verbose : bool, default=False
        Whether to show progress bars.

    Returns
    -------
    Clustering
        The labels, with their confidence, the other stable levels and any warnings.

    See Also
    --------
    cluster_points : The same for the rows of a table.

    References
    ----------
    Fan, X., Yue, Y., Sarkar, P. and Wang, Y. X. R. (2019). `A unified framework for tuning hyperparameters
    in clustering problems <https://arxiv.org/abs/1910.08018>`__.

    Traag, V. A., Waltman, L. and van Eck, N. J. (2019). From Louvain to Leiden: guaranteeing well-connected
    communities. Scientific Reports 9, 5233.

    Examples
    --------
    >>> from matr import cluster_graph
    >>> from matr.datasets import load_network
    >>> cluster_graph(load_network("football").X).n_clusters_
    12
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    graph = as_graph(G, GraphOptions(weighted, bipartite))
    has_edges = degrees(abs(graph.adjacency)) > 0
    if not has_edges.any():
        raise ValueError(
            f"the network has {counted(len(has_edges), 'node')} and no edges, so nothing to cluster"
        )
    if graph.n_negative and method != "auto":
        raise ValueError(
            f"the network has {counted(graph.n_negative, 'negative edge')}, and the method {method!r} cannot "
            "use signs; the default method can"
        )
    used, notes = _nodes_to_cluster(graph.adjacency, has_edges, n_clusters, min_cluster_size)
    nodes = np.flatnonzero(used)
    if n_clusters is not None and n_clusters > len(nodes):
        raise ValueError(f"{n_clusters} clusters were asked for, but only {len(nodes)} nodes have edges")
    check_n_clusters_options(n_clusters, max_clusters, len(nodes))

    adjacency = graph.adjacency.copy() if used.all() else reordered(graph.adjacency, nodes)
    use_weights = weighted and method == "auto"
    notes += rescale_weights(adjacency, use_weights, is_signed=bool(graph.n_negative))
    # The methods see the nodes in an order of their own, so the result does not depend on the input's.
    order = canonical_order(adjacency, graph.ids[nodes])
    adjacency = reordered(adjacency, order)

    seed = check_random_state(random_state).randint(2**31 - 1)
    if graph.n_negative:
        notes.append(f"read {counted(graph.n_negative, 'negative edge')} as pushing nodes apart")

    def cluster(request: Request) -> Solution:
        if method != "auto":
            return named_methods.cluster(method, adjacency, request)
        if request.is_for_one or (graph.is_noise and n_clusters is None and not graph.n_negative):
            return one_cluster(len(nodes))
        if graph.n_negative:
            return default.cluster_signed(adjacency, request)
        coordinates = None if graph.coordinates is None else graph.coordinates[nodes[order]]
        return default.cluster(
            adjacency, request, graph.is_bipartite if bipartite is None else bipartite, coordinates
        )

    request = Request(n_clusters, max_clusters, seed, verbose)
    with collected_warnings() as warnings:
        solution, _ = with_min_size(cluster, request, min_cluster_size, Linkage.by_edges(adjacency))
    solution.params = {"method": method, **solution.params}
    if graph.is_noise:
        warnings.append(NO_CLUSTERS)
    elif solution.origin == "chosen" and len(set(solution.labels)) == 1:
        warnings.append(NO_COMMUNITIES if method == "auto" else GAP_CHOSE_ONE)
    if are_roles(solution):
        solution.notes.append(ROLES)
    n_components, component = connected_components(adjacency, directed=False)
    if n_components > 1 and pd.Series(component).groupby(solution.labels).nunique().max() > 1:
        solution.warnings.append(
            f"the network has {n_components:,} components with edges, and some share a cluster"
        )
    solution = solution.take(np.argsort(order)).numbered_by_size()
    describer = NetworkDescriber(graph, used, use_weights, seed)
    return build_clustering(solution, graph, used, describer, notes, warnings)


def _nodes_to_cluster(
    adjacency: Matrix, has_edges: Array, n_clusters: int | None, min_size: int | None
) -> tuple[Array, list[str]]:
    """Return a mask of the nodes that can get a cluster, and notes on the others."""
    notes = []
    if isolated := int((~has_edges).sum()):
        notes.append(f"{counted(isolated, 'isolated node')} {'gets' if isolated == 1 else 'get'} cluster -1")
    check_min_size(min_size, n_clusters, int(has_edges.sum()), "non-isolated node")
    if min_size is None:
        return has_edges, notes
    component = connected_components(adjacency, directed=False)[1]
    used = has_edges & (np.bincount(component)[component] >= min_size)
    if n_left := int((has_edges & ~used).sum()):
        check_min_size(min_size, n_clusters, int(used.sum()), "connected node")
        notes.append(
            f"{n_left:,} nodes in components of under {min_size:,} have no cluster to join, and get -1"
        )
    return used, notes
