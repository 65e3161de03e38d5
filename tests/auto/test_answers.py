"""Kinds of data whose right answer is known by construction."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import roc_auc_score

from matr import cluster_graph, cluster_points
from matr.datasets import load_network, make_lfr, make_sbm

RNG = np.random.default_rng(0)
TRIANGLE = [[0, 0, 0], [9, 0, 0], [0, 9, 0]]
BLOBS, CLASSES = make_blobs(210, centers=TRIANGLE, random_state=1)
NESTED = [[0.8, 0.5, 0.3, 0.3], [0.5, 0.8, 0.3, 0.3], [0.3, 0.3, 0.8, 0.5], [0.3, 0.3, 0.5, 0.8]]


@pytest.mark.parametrize("far", [70, 1e7])
@pytest.mark.parametrize("k", [3, None])
def test_outliers_take_no_cluster(far, k):
    result = cluster_points(np.r_[BLOBS, [[far, far, 0], [0, -far, far]]], k)
    assert ari(CLASSES, result.labels_[:210]) > 0.97 and result.n_clusters_ == 3


@pytest.mark.parametrize(
    "options",
    [
        {"n_samples": [700, 90, 12], "centers": TRIANGLE},
        {"n_samples": 1800, "n_features": 15, "centers": 120},
        {"n_samples": 16, "n_features": 500, "centers": 4},
        {"n_samples": 60, "centers": [[0, 0], [7, 0], [0, 7]]},
    ],
    ids=["a small group", "over a hundred", "wide", "few and along the axes"],
)
def test_clear_clusters_are_counted(options):
    X, truth = make_blobs(**options, random_state=2)
    result = cluster_points(X)
    assert result.n_clusters_ == truth.max() + 1 and ari(truth, result.labels_) > 0.94


@pytest.mark.parametrize("k", [4, None])
def test_a_heap_of_equal_rows_is_a_cluster(k):
    assert ari(np.r_[CLASSES, [3] * 90], cluster_points(np.r_[BLOBS, [[9, 9, 0]] * 90], k).labels_) == 1


def test_repeats_and_rounding_make_no_clusters_and_hide_none():
    assert ari(np.repeat(CLASSES, 25), cluster_points(np.repeat(BLOBS, 25, axis=0)).labels_) == 1
    X, truth = make_blobs(4000, centers=[[0, 0], [10, 0]], cluster_std=2, random_state=0)
    assert ari(truth, cluster_points(X.round()).labels_) > 0.9


@pytest.mark.parametrize("n_values", [2, 12])
def test_an_unrelated_code_is_left_out_and_a_related_one_kept(n_values):
    table = pd.DataFrame(BLOBS).assign(batch=RNG.integers(n_values, size=210), wing=CLASSES % 2)
    result = cluster_points(table)
    (warning,) = [text for text in result.warnings_ if text.startswith("left out")]
    assert ari(CLASSES, result.labels_) == 1 and "'batch'" in warning and "wing" not in warning


@pytest.mark.parametrize(
    "cloud",
    [
        RNG.random((500, 3)),
        RNG.exponential(size=(500, 2)),
        np.exp(RNG.normal(size=(500, 4)) + RNG.normal(size=(500, 1))),
        RNG.standard_t(3, (500, 3)),
        RNG.poisson(3, (500, 3)),
        RNG.integers(1, 5, (500, 2)),
        RNG.integers(256, size=(20_000, 1)),
    ],
    ids=[
        "uniform",
        "exponential",
        "skewed and correlated",
        "long tails",
        "counts",
        "ratings",
        "one flat column",
    ],
)
def test_one_cloud_is_one_cluster(cloud):
    result = cluster_points(cloud)
    assert result.n_clusters_ == 1 and "no clusters" in result.warnings_[0]
    assert list(result.levels_) == ["cluster"] and (result.confidence_ == 1).all()


@pytest.mark.parametrize("k", [3, None])
def test_the_grey_levels_of_an_image(k):
    truth = np.repeat([0, 1, 2], [30_000, 20_000, 7_600])
    grey = np.random.default_rng(0).normal(np.array([50, 130, 210])[truth], 12).round()
    assert ari(truth, cluster_points(grey, k).labels_) > 0.99


@pytest.mark.parametrize(("count", "size"), [(150, 4), (25, 3), (10, 2)])
def test_separate_cliques_stay_separate(count, size):
    cliques = nx.disjoint_union_all([nx.complete_graph(size)] * count)
    assert ari(np.arange(count * size) // size, cluster_graph(cliques).labels_) == 1


def test_hundreds_of_small_communities():
    ring, truth = nx.ring_of_cliques(300, 6), np.arange(1800) // 6
    assert ari(truth, cluster_graph(ring).labels_) == ari(truth, cluster_graph(ring, 300).labels_) == 1
    capped = cluster_graph(ring, max_clusters=40)
    assert (
        capped.n_clusters_ <= 40 and capped.levels_.nunique().max() <= 40 and "--max-k" in capped.warnings_[0]
    )


def test_the_ladder_climbs_past_a_plateau():
    assert ari(np.arange(600) // 5, cluster_graph(nx.ring_of_cliques(120, 5)).labels_) == 1


def test_a_few_whole_numbers_can_form_groups():
    values = np.repeat([1, 2, 3, 4, 101, 102, 103, 104], 50)
    assert ari(values > 50, cluster_points(values).labels_) == 1
    assert cluster_points(np.repeat([0, 50, 200, 420, 700], 30)).n_clusters_ == 5


def test_a_limit_of_one_is_no_finding():
    assert cluster_points(BLOBS, max_clusters=1).warnings_ == []
    assert cluster_graph(nx.barbell_graph(5, 0), max_clusters=1).warnings_ == []


def test_small_components_do_not_use_up_a_given_number():
    graph = nx.disjoint_union_all([nx.barbell_graph(30, 0), *[nx.path_graph(2)] * 5])
    assert ari(np.arange(60) // 30, cluster_graph(graph, 2).labels_[:60]) == 1


@pytest.mark.parametrize(("background", "step"), [(0.5, 0.3), (1000, 1)])
def test_a_similarity_with_no_zeros(background, step):
    truth = np.repeat(range(3), [30, 20, 10])
    noise = np.random.default_rng(0).normal(0, step / 15, (60, 60))
    assert (
        ari(truth, cluster_graph(background + step * (truth[:, None] == truth) + noise + noise.T).labels_)
        == 1
    )


def test_close_blocks_are_counted_and_their_pairs_are_a_level():
    graph = make_sbm([100] * 4, NESTED, rho=0.6, random_state=0)
    result = cluster_graph(graph.X)
    assert ari(graph.labels, result.labels_) > 0.9 and ari(graph.labels // 2, result.levels_.k2) == 1


def test_two_large_camps_are_not_cut_into_faint_blocks():
    sizes = np.bincount(cluster_graph(load_network("polblogs").X).labels_ + 1)[1:]
    assert sizes[:2].sum() > 0.98 * sizes.sum()


def test_levels_of_a_table():
    centres = [[x + dx, y, 0, 0] for x, y in [(0, 0), (40, 0), (0, 40)] for dx in (0, 4.5, 9)]
    X, truth = make_blobs(900, centers=centres, cluster_std=0.9, random_state=0)
    levels = cluster_points(X, rescale=False).levels_
    for right in truth, truth // 3:
        assert max(ari(right, levels[name]) for name in levels) > 0.9
    assert list(cluster_points(BLOBS).levels_) == ["cluster"]


def test_a_close_rival_is_named():
    assert cluster_graph(make_lfr(600, 0.3, random_state=0).X).warnings_ == []
    (warning,) = cluster_graph(nx.grid_2d_graph(30, 30)).warnings_
    assert "nearly as well supported" in warning


@pytest.mark.parametrize("k", [None, 5])
def test_no_order_changes_a_networks_answer(k):
    graph = nx.les_miserables_graph()
    edges = nx.to_pandas_edgelist(graph)
    turned = edges.sample(frac=1, random_state=0).rename(columns={"source": "target", "target": "source"})
    first, second = (cluster_graph(table, k) for table in (edges, turned))
    assert list(first.levels_) == list(second.levels_)
    for name, level in first.levels_.items():
        assert ari(level, second.levels_.loc[level.index, name]) == 1

    faint, order = make_lfr(400, 0.55, random_state=0).X, RNG.permutation(400)
    first, second = cluster_graph(faint, k), cluster_graph(faint[order][:, order], k)
    assert np.array_equal(first.labels_[order], second.labels_)
    assert first.confidence_[order] == pytest.approx(second.confidence_)


@pytest.mark.parametrize("k", [None, 6])
def test_no_order_changes_a_tables_answer(k):
    X, order = make_blobs(300, 4, centers=8, cluster_std=3, random_state=0)[0].round(), RNG.permutation(300)
    assert ari(cluster_points(X, k).labels_[order], cluster_points(X[order], k).labels_) == 1


def test_items_of_low_confidence_are_the_wrong_ones():
    graph, (X, digit) = make_lfr(1000, 0.6, random_state=0), load_digits(return_X_y=True)
    for result, truth in (cluster_graph(graph.X), graph.labels), (cluster_points(X[:900]), digit[:900]):
        commonest = pd.Series(truth).groupby(result.labels_).transform(lambda labels: labels.mode()[0])
        assert roc_auc_score(commonest == truth, result.confidence_) > 0.7
        assert 0 <= result.confidence_.min() < result.confidence_.max() <= 1


def test_an_isolated_node_has_no_level_and_no_confidence():
    graph = nx.barbell_graph(5, 0)
    graph.add_node("alone")
    result = cluster_graph(graph)
    assert (result.levels_.loc["alone"] == -1).all() and result.confidence_[-1] == 0
    assert result.confidence_[4] < result.confidence_[0]  # the end of the bridge
