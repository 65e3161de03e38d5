import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_graph, cluster_points

TRIANGLE = [[0, 0, 0], [9, 0, 0], [0, 9, 0]]
BLOBS, CLASSES = make_blobs(210, centers=TRIANGLE, random_state=1)
RNG = np.random.default_rng(0)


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
def test_many_duplicate_rows_are_a_cluster(k):
    assert ari(np.r_[CLASSES, [3] * 90], cluster_points(np.r_[BLOBS, [[9, 9, 0]] * 90], k).labels_) == 1


def test_repeats_and_rounding_make_no_clusters_and_hide_none():
    assert ari(np.repeat(CLASSES, 25), cluster_points(np.repeat(BLOBS, 25, axis=0)).labels_) == 1
    X, truth = make_blobs(4000, centers=[[0, 0], [10, 0]], cluster_std=2, random_state=0)
    assert ari(truth, cluster_points(X.round()).labels_) > 0.9


@pytest.mark.parametrize("n_values", [2, 12])
def test_an_unrelated_code_does_not_cut_the_clusters(n_values):
    table = pd.DataFrame(BLOBS).assign(batch=RNG.integers(n_values, size=210), wings=CLASSES + 2)
    result = cluster_points(table)
    uses = result.columns_.set_index("column").use
    assert ari(CLASSES, result.labels_) == 1 and uses.wings == "used"
    assert uses.batch.startswith("left out" if n_values == 2 else "used")  # a flag, or a count


@pytest.mark.parametrize(
    "unimodal",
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
def test_unimodal_data_is_one_cluster(unimodal):
    result = cluster_points(unimodal)
    assert result.n_clusters_ == 1 and "no clusters" in result.warnings_[0]
    assert list(result.levels_) == ["cluster"] and (result.confidence_ == 1).all()


@pytest.mark.parametrize("k", [3, None])
def test_the_grey_levels_of_an_image(k):
    truth = np.repeat([0, 1, 2], [30_000, 20_000, 7_600])
    grey = np.random.default_rng(0).normal(np.array([50, 130, 210])[truth], 12).round()
    assert ari(truth, cluster_points(grey, k).labels_) > 0.99


def test_a_few_whole_numbers_can_form_groups():
    values = np.repeat([1, 2, 3, 4, 101, 102, 103, 104], 50)
    assert ari(values > 50, cluster_points(values).labels_) == 1
    assert cluster_points(np.repeat([0, 50, 200, 420, 700], 30)).n_clusters_ == 5


def test_a_limit_of_one_is_no_finding():
    assert cluster_points(BLOBS, max_clusters=1).warnings_ == []
    assert cluster_graph(nx.barbell_graph(5, 0), max_clusters=1).warnings_ == []


@pytest.mark.parametrize("k", [None, 6])
def test_no_order_changes_a_tables_answer(k):
    X, order = make_blobs(300, 4, centers=8, cluster_std=3, random_state=0)[0].round(), RNG.permutation(300)
    assert ari(cluster_points(X, k).labels_[order], cluster_points(X[order], k).labels_) == 1
