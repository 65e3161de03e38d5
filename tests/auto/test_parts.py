from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_graph
from matr._auto import graph_proposer
from matr._auto.candidates import Candidate, merge_down, without_crumbs
from matr._auto.confidence import link_support, vote_support
from matr._auto.prepare.columns import log_shifts
from matr._auto.valleys import cuts_on_a_line, depth_between
from matr._consensus import Links
from matr.datasets import make_lfr


@given(st.integers(0, 999), st.integers(1, 9))
def test_merging_equals_trying_every_pair(seed, n_clusters):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((20, 20)) * (rng.random((20, 20)) < 0.15), 1) + np.eye(20, k=1) * rng.random(
        20
    )
    A, start = upper + upper.T, np.arange(20) // 2
    labels, degrees = start, A.sum(axis=1)

    def closeness(pair):
        a, b = (labels == cluster for cluster in pair)
        return a @ A @ b / (degrees @ a * (degrees @ b))

    while len(set(labels)) > n_clusters:
        a, b = max(combinations(set(labels), 2), key=closeness)
        labels = np.where(labels == b, a, labels)
    assert ari(labels, merge_down(sparse.csr_array(A), start, n_clusters)) == 1


def test_a_crumb_joins_its_host_and_a_small_clique_does_not():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in (30, 30, 4, 2)])
    graph.add_edges_from([(60, 0), (64, 0), (64, 30), (65, 31)])
    labels = without_crumbs(Links(nx.to_scipy_sparse_array(graph)), np.repeat(range(4), [30, 30, 4, 2]))
    assert np.array_equal(labels, np.repeat([0, 1, 2, 1], [30, 30, 4, 2]))


def test_the_depth_of_a_valley_is_what_the_densities_give():
    rng, n = np.random.default_rng(0), 4000
    a, b = rng.normal(size=(n, 3)), rng.normal([4, 0, 0], size=(n, 3))
    peak, valley = (
        n * sum(np.diff(stats.norm.cdf([x - 1, x + 1], mean))[0] for mean in (0, 4)) for x in (0, 2)
    )
    assert depth_between(a, b) == pytest.approx((peak - valley) / np.sqrt(peak + valley), rel=0.1)
    cloud = rng.normal(size=(60, 50))  # their own discriminant would part these halves completely
    assert depth_between(cloud[:30], cloud[30:]) < 1


def test_a_line_is_cut_at_its_valleys():
    values = np.random.default_rng(0).normal(np.repeat([0, 6, 12], 2000))
    assert cuts_on_a_line(values, 32, 4.5) == pytest.approx([3, 9], abs=0.6)
    assert cuts_on_a_line(values[:2000], 32, 4.5) == []


def test_confidence_by_hand():
    bridge, halves = nx.to_scipy_sparse_array(nx.barbell_graph(3, 0)), np.repeat([0, 1], 3)
    assert link_support(halves, bridge)[:3] == pytest.approx([2.5 / 3, 2.5 / 3, 2.5 / 4])
    nested, moved = np.array([0, 0, 1, 2, 2, 2]), np.array([0, 0, 1, 1, 1, 1])
    voters = [Candidate(nested, {}, weight=1), Candidate(moved, {}, weight=3)]
    assert vote_support(halves, voters) == pytest.approx([1, 1, (1 + 3 / 3) / 4, 1, 1, 1])


@pytest.mark.parametrize("limits", [["MANY_EDGES"], ["MANY_EDGES", "VERY_MANY_EDGES"]])
def test_the_shorter_ladders_of_large_networks(monkeypatch, limits):
    for name in limits:
        monkeypatch.setattr(graph_proposer, name, 0)
    graph = make_lfr(2000, 0.3, random_state=0)
    for k in None, graph.n_clusters:
        assert ari(graph.labels, cluster_graph(graph.X, k).labels_) > 0.99


def test_logarithms_are_for_long_tails_and_not_for_a_heap_of_zeros():
    rng = np.random.default_rng(0)
    half_zeros = rng.uniform(0, 4, 400) * (np.arange(400) % 2)
    shifts = log_shifts(np.c_[rng.lognormal(0, 1.5, 400), half_zeros, rng.normal(50, 5, 400)])
    assert np.isnan(shifts).tolist() == [False, True, True]
