"""MATRCV without an estimator, and the warning about the paper's halving rule."""

import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.metrics import adjusted_rand_score

from matr import MATRCV, cluster_graph
from matr.clusterers import SPACL
from matr.datasets import make_dcmm, make_mmsb


@pytest.mark.parametrize("options", [{"tail": None, "mixed": 0}, {"mixed": 0}, {"tail": None}, {}])
def test_it_counts_in_each_family(options):
    data = make_dcmm(600, 4, 1, 0.1, 0.3, random_state=0, **options)
    search = MATRCV(random_state=0).fit(data.X)
    assert search.n_clusters_ == 4 and search.results_.split.nunique() == 10
    assert adjusted_rand_score(data.labels, search.labels_) > 0.5


def test_the_range_grows_with_the_count_and_keeps_to_the_given_one():
    G = nx.connected_caveman_graph(15, 12)
    assert MATRCV(random_state=0).fit(G).n_clusters_ == 15
    with pytest.warns(UserWarning, match="largest candidate"):
        assert len(set(MATRCV(None, [1, 5], random_state=0).fit_predict(G))) == 5


def test_random_graphs_have_one_community():
    graphs = (make_dcmm(300, 1, 1, 1, 0.04, tail=None, random_state=seed).X for seed in range(20))
    with pytest.warns(UserWarning, match="chose 1 cluster"):
        counts = [MATRCV(refit=False, random_state=0).fit(A).n_clusters_ for A in graphs]
    assert counts.count(1) >= 19


def test_it_is_an_ordinary_estimator_and_names_wrong_input():
    search = MATRCV(n_splits=4, random_state=0).fit(nx.connected_caveman_graph(3, 12))
    assert pickle.loads(pickle.dumps(search)).n_clusters_at(1) == 3 and clone(search).estimator is None
    assert search.results_.split.nunique() == 4
    with pytest.raises(ValueError, match="X must be a network"):
        MATRCV().fit(np.ones((30, 4)))
    with pytest.raises(ValueError, match="need an estimator"):
        MATRCV(param_grid={"lam": [1]}).fit(np.eye(4))


@pytest.mark.parametrize(("q", "warns"), [(1, True), (0.05, False)])
def test_the_halving_rule_warns_unless_held_out_edges_support_it(q, warns):
    A = make_mmsb(600, 3, 1, q, 0.02 if warns else 0.5, random_state=0).X
    with warnings.catch_warnings(record=True, action="always") as caught:
        search = MATRCV(SPACL(), range(1, 8), random_state=0).fit(A)
    assert search.n_clusters_ > 1 and any("may be chance" in str(w.message) for w in caught) == warns


@pytest.mark.parametrize("k", [1, 5])
def test_the_method_spacl_counts_on_held_out_edges(k):
    assert (
        cluster_graph(make_mmsb(600, k, 1, 0.05, 0.1 * k, random_state=0).X, method="spacl").n_clusters_ == k
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("draw", [lambda rng: rng.zipf(2.5), lambda rng: rng.lognormal(0, 1.5)])
def test_a_few_heavy_edges_do_not_decide_the_count(draw, seed):
    graph, rng = nx.planted_partition_graph(4, 60, 0.3, 0.02, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: draw(rng) for edge in graph.edges}, "weight")
    A = nx.to_scipy_sparse_array(graph, dtype=float)
    before = A.copy()
    assert MATRCV(random_state=0).fit(A).n_clusters_ == 4 and (before != A).nnz == 0


def test_communities_that_show_only_in_the_weights():
    labels, noise = np.arange(150) % 3, np.random.default_rng(0).exponential(size=(150, 150))
    A = np.triu(noise * np.where(labels[:, None] == labels, 3, 1), 1)
    assert adjusted_rand_score(labels, MATRCV(random_state=0).fit(A + A.T).labels_) == 1
