import pytest
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_graph
from matr._auto import graph_proposer
from matr.datasets import make_lfr


@pytest.mark.parametrize("limits", [["MANY_EDGES"], ["MANY_EDGES", "VERY_MANY_EDGES"]])
def test_the_shorter_ladders_of_large_networks(monkeypatch, limits):
    for name in limits:
        monkeypatch.setattr(graph_proposer, name, 0)
    graph = make_lfr(2000, 0.3, random_state=0)
    for k in None, graph.n_clusters:
        assert ari(graph.labels, cluster_graph(graph.X, k).labels_) > 0.99
