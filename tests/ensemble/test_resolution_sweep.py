import pytest
from sklearn.metrics import adjusted_rand_score as ari
from tqdm import tqdm

from matr import cluster_graph
from matr._ensemble import resolution_sweep
from matr.datasets import make_lfr, make_planted_partition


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
