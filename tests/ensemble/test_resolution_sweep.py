import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari
from tqdm import tqdm

from matr import cluster_graph
from matr._ensemble import resolution_sweep
from matr._utils.edges import Edges
from matr.datasets import make_lfr, make_planted_partition
from matr.experiments.recipes.families import planted_graph


@pytest.mark.parametrize("limits", [["MANY_EDGES"], ["MANY_EDGES", "VERY_MANY_EDGES"]])
def test_the_shorter_sweeps_of_large_networks(monkeypatch, limits):
    for name in limits:
        monkeypatch.setattr(resolution_sweep, name, 0)
    graph = make_lfr(2000, 0.3, random_state=0)
    for k in None, graph.n_clusters:
        assert ari(graph.labels, cluster_graph(graph.X, k).labels_) > 0.99


def test_a_single_run_is_as_stable_as_its_closer_neighbour(monkeypatch):
    monkeypatch.setattr(resolution_sweep, "VERY_MANY_EDGES", 0)
    graph = make_planted_partition(600, 6, 0.2, 0.01, random_state=0)
    runs = resolution_sweep.ResolutionSweep(graph.X, False, 0, tqdm(disable=True)).runs
    exact = [run for run in runs if ari(graph.labels, run.labels) == 1]
    assert 1 < len(exact) < len(runs) and all(run.stability == 1 for run in exact)


def test_a_loose_pair_rejoins_its_community_and_a_small_clique_stays():
    sizes = [30, 30, 4, 2]
    graph = nx.disjoint_union_all(map(nx.complete_graph, sizes))
    # The clique has 6 edges inside and 1 outside. The pair has 1 inside, and 1 and 2 to the large groups.
    graph.add_edges_from([(0, 30), (60, 0), (64, 1), (64, 31), (65, 32)])
    edges = Edges(nx.to_scipy_sparse_array(graph, dtype=float))

    labels = resolution_sweep.merge_small_clusters(edges, np.repeat(range(4), sizes))

    assert ari(labels, np.repeat([0, 1, 2, 1], sizes)) == 1


def test_fragments_of_large_communities_are_not_counted():
    # Without the merging, this network has 24 clusters.
    graph = planted_graph(30_000, 10, 20, mixing=0.4, tail=3, random_state=2)
    assert cluster_graph(graph.X, random_state=0).n_clusters_ == 10
