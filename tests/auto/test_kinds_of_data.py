"""Data as people hold it, each kind with clusters that were planted."""

import pickle
import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import make_blobs, make_circles
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_graph, cluster_points
from matr._auto import table

BLOBS, CLASSES = make_blobs(240, centers=[[0, 0], [9, 0], [0, 9]], random_state=1)
PLANTED = np.arange(240) % 3


def said(result, text):
    return any(text in line for line in result.notes_ + result.warnings_)


def word_counts(n=240, n_words=800, n_topics=3):
    rng = np.random.default_rng(1)
    rates = np.where(rng.random((n_topics, n_words)) < 0.1, 12, 1) / np.arange(1, n_words + 1)
    rates /= rates.sum(axis=1, keepdims=True)
    return np.array([rng.multinomial(rng.integers(30, 300), rates[row % n_topics]) for row in range(n)])


def deep_counts():
    rng = np.random.default_rng(1)
    rates = rng.lognormal(5, 1.5, 400) * rng.lognormal(0, 0.3, (3, 400))
    return rng.poisson(rates[PLANTED] * rng.lognormal(0, 0.7, (240, 1)) * rng.gamma(9, 1 / 9, (240, 400)))


def answers(n_questions=8, loyalty=0.8):
    rng = np.random.default_rng(1)
    typical = (PLANTED[:, None] + np.arange(n_questions)) % 3
    codes = np.where(rng.random(typical.shape) < loyalty, typical, rng.integers(3, size=typical.shape))
    return pd.DataFrame(np.array(["no", "yes", "maybe"])[codes]).add_prefix("q")


def embeddings():
    rng = np.random.default_rng(1)
    return (rng.normal(size=(3, 96))[PLANTED] + 1.5 * rng.normal(size=(240, 96))) * rng.lognormal(
        size=(240, 1)
    )


def money():
    centres = np.log([[300, 2, 40], [50, 12, 900], [6, 70, 15000]])
    return pd.DataFrame(
        np.exp(centres[PLANTED] + np.random.default_rng(1).normal(0, 0.4, (240, 3)))
    ).add_prefix("x")


def beside_numbers():
    noise = np.random.default_rng(2).normal(size=(240, 2))
    return answers(5, 0.85).assign(age=40 + 10 * (noise[:, 0] + PLANTED), height=noise[:, 1])


KINDS = {
    "counts": (word_counts, "cosine"),
    "sparse counts": (lambda: sparse.coo_matrix(word_counts()), "TF-IDF"),
    "deep counts": (deep_counts, "uneven totals"),
    "tf-idf": (lambda: TfidfTransformer().fit_transform(word_counts()), "cosine"),
    "embeddings": (embeddings, "cosine"),
    "money": (money, "logarithms"),
    "categories": (answers, "'q7' as categories"),
    "categories beside numbers": (beside_numbers, "'age', 'height' as numbers, and 'q0'"),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [3, None])
def test_each_kind_is_recovered_and_predicted(kind, k):
    make, note = KINDS[kind]
    X = make()
    result = pickle.loads(pickle.dumps(cluster_points(X, k)))
    assert ari(PLANTED, result.labels_) > 0.9 and said(result, note)
    assert np.array_equal(result.predict(X), result.labels_)


@pytest.mark.parametrize("kind", KINDS)
def test_new_rows_go_through_the_same_preparation(kind):
    X = KINDS[kind][0]()
    X = X.tocsr() if sparse.issparse(X) else X
    result = cluster_points(X[:180], 3)
    new = result.predict(X[180:])
    assert ari(PLANTED, np.r_[result.labels_, new]) > 0.85
    assert result.predict(X[200:201]) == new[20]


@pytest.mark.parametrize("kind", ["counts", "categories beside numbers", "money"])
def test_the_order_of_rows_does_not_matter(kind):
    X, order = pd.DataFrame(KINDS[kind][0]()), np.random.default_rng(0).permutation(240)
    assert ari(cluster_points(X, 7).labels_[order], cluster_points(X.iloc[order], 7).labels_) == 1


@pytest.mark.parametrize(
    "X", [word_counts(n_topics=1), answers(loyalty=0), beside_numbers()[["height", "q0"]]]
)
def test_each_kind_can_have_no_clusters(X):
    assert cluster_points(X).n_clusters_ == 1


def test_a_cluster_at_the_origin_keeps_straight_lines():
    X = np.random.default_rng(0).normal(size=(240, 64)) + 2 * (PLANTED[:, None] - 1)
    result = cluster_points(X)
    assert ari(PLANTED, result.labels_) == 1 and said(result, "chose the euclidean")


def test_the_metric_can_be_named():
    angles = PLANTED + np.random.default_rng(0).normal(0, 0.05, 240)
    rays = np.c_[np.cos(angles), np.sin(angles)] * np.geomspace(0.01, 100, 240)[:, None]
    result = cluster_points(np.r_[rays, [[0, 0]]], metric="cosine")
    assert (
        ari(PLANTED, result.labels_[:-1]) == 1 and result.labels_[-1] == -1 and said(result, "no direction")
    )


@pytest.mark.parametrize("metric", ["auto", "euclidean"])
def test_a_sparse_matrix_is_never_dense_nor_modified(metric):
    X = sparse.hstack(
        [sparse.csr_array(word_counts(600)), sparse.csr_array((600, 30_000))], format="csr", dtype=float
    )
    before = X.copy()
    tracemalloc.start()
    cluster_points(X, 3, metric=metric)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 600 * 30_000 / 2 and (before != X).nnz == 0


def test_a_lone_category_is_left_out_unless_it_is_named():
    frame = pd.DataFrame(BLOBS, columns=["x", "y"]).assign(variety=np.array(["a", "b"])[np.arange(240) % 2])
    result = cluster_points(frame)
    assert ari(CLASSES, result.labels_) == 1 and said(result, "left out column 'variety' (unrelated")
    assert said(cluster_points(frame, columns=["x", "y", "variety"]), "'variety' as categories")


def test_the_truth_among_categories_does_not_decide_unnoticed():
    result = cluster_points(answers(4, 0.6).assign(outcome=np.array(list("abc"))[PLANTED]), 3)
    assert said(result, "the clusters follow column 'outcome'")


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "chebyshev"])
def test_distances_between_rings(metric):
    X, y = make_circles(400, noise=0.03, factor=0.4, random_state=0)
    result = cluster_points(pdist(X[:300], metric), metric="precomputed")
    assert ari(y, np.r_[result.labels_, result.predict(cdist(X[300:], X[:300], metric))]) == 1


def test_distances_with_names_in_any_order_and_a_triangle():
    names = [f"id_{at}" for at in range(240)]
    frame = pd.DataFrame(squareform(pdist(BLOBS)), names, names)
    for given in frame.iloc[:, ::-1], frame.where(np.tri(240, dtype=bool)), frame * np.tri(240):
        assert ari(CLASSES, cluster_points(given, metric="precomputed").to_series()[names]) == 1
    assert said(cluster_points(frame), "chose the precomputed")


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (BLOBS, "must be square"),
        (np.corrcoef(BLOBS.T), "similarities"),
        (np.tri(3, k=-1) + 1 - np.eye(3), "not symmetric"),
        (sparse.eye(3), "sparse"),
    ],
)
def test_what_is_no_matrix_of_distances(X, message):
    with pytest.raises(ValueError, match=message):
        cluster_points(X, metric="precomputed")


def test_predict_matches_columns_by_name_or_refuses():
    frame = beside_numbers()
    result = cluster_points(frame, 3)
    assert np.array_equal(result.predict(frame.iloc[:, ::-1].assign(extra=1)), result.labels_)
    with pytest.warns(UserWarning, match="'q0' has values that are new"):
        assert result.predict(frame[:1].assign(q0="unheard of", height=None)) == result.labels_[0]
    for row in frame.iloc[7], frame.iloc[7].to_dict(), frame[7:8].to_dict("records"):
        assert result.predict(row) == result.labels_[7]
    assert result.predict(frame[:1].assign(**dict.fromkeys(frame))) == -1
    for wrong, message in (frame.drop(columns="age"), "'age'"), (BLOBS, "lack the column 'q0'"):
        with pytest.raises(ValueError, match=message):
            result.predict(wrong)
    with pytest.raises(ValueError, match="3 numeric columns, but the clustered table had 2"):
        cluster_points(BLOBS, 3).predict(np.ones((1, 3)))
    with pytest.raises(ValueError, match="cluster_points"):
        cluster_graph(nx.path_graph(3), 2).predict(BLOBS)


@pytest.mark.parametrize("method", ["auto", "gaussian"])
def test_predict_repeats_the_labels_through_a_sample_and_equal_rows(monkeypatch, method):
    monkeypatch.setattr(table, "MAX_ROWS", 100)
    result = cluster_points(BLOBS.round(), 5, method=method)
    assert np.array_equal(result.predict(BLOBS.round()), result.labels_)


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_libraries_tables(library):
    module, frame = pytest.importorskip(library), beside_numbers()
    make = module.DataFrame if library == "polars" else module.table
    names = [f"p{at}" for at in range(240)]
    result = cluster_points(make({"person": names} | frame.to_dict("list")), 3)
    assert list(result.ids_) == names and np.array_equal(result.labels_, cluster_points(frame, 3).labels_)
    vectors = make({"text": names, "embedding": embeddings().tolist()})
    assert ari(PLANTED, cluster_points(vectors).predict(vectors)) > 0.9
    assert cluster_graph(make({"source": [1, 2, 3], "target": [2, 1, 4]}), 2).to_series().to_dict() == {
        1: 0,
        2: 0,
        3: 1,
        4: 1,
    }


def test_anndata():
    data = pytest.importorskip("anndata").AnnData(sparse.csr_matrix(word_counts(), dtype=np.float32))
    data.obs_names = [f"cell{at}" for at in range(240)]
    result = cluster_points(data)
    assert ari(PLANTED, result.to_series()[data.obs_names]) > 0.9
    assert np.array_equal(result.predict(data[:, ::-1]), result.labels_)


def test_igraph():
    graph = pytest.importorskip("igraph").Graph.TupleList(
        [(a, b, 9 if a + b in ("ab", "cd", "ef") else 1) for a, b in combinations("abcdef", 2)], weights=True
    )
    labels = cluster_graph(graph, 3).to_series()
    assert labels["a"] == labels["b"] != labels["c"] == labels["d"]


def test_correlations_with_negative_entries_and_a_constant():
    rng, groups = np.random.default_rng(1), np.arange(48) % 4
    factors = rng.normal(size=(150, 4))
    series = pd.DataFrame(
        (factors - factors.mean(axis=1, keepdims=True))[:, groups] + rng.normal(size=(150, 48))
    )
    assert ari(groups, cluster_graph(np.corrcoef(series.T)).labels_) == 1
    result = cluster_graph(series.add_prefix("s").assign(flat=1.0).corr())
    assert ari(groups, result.labels_[:-1]) == 1 and result.to_series()["flat"] == -1
    assert cluster_graph(np.corrcoef(rng.normal(size=(48, 150)))).n_clusters_ == 1


def test_distances_given_as_a_network_get_a_warning():
    D = squareform(pdist(BLOBS[:60]))
    assert said(cluster_graph(D, 3), "--metric precomputed")
    similarities = np.exp(-D / 5) - np.eye(60)
    assert not said(cluster_graph(similarities, 3), "--metric precomputed")
    assert ari(CLASSES[:60], cluster_graph(-D).labels_) == 1


def test_a_log_of_interactions():
    log = pd.DataFrame(
        [(a, b) for a in range(24) for b in range(a) for _ in range(15 if a % 3 == b % 3 else 1)]
    )
    assert ari(PLANTED[:24], cluster_graph(log).to_series().sort_index()) == 1
    assert cluster_graph(log, weighted=False).n_clusters_ == 1


@pytest.mark.parametrize("k", [2, None])
def test_users_and_films_cluster_by_taste_not_by_kind(k):
    users, films = np.arange(80) % 2, np.arange(50) % 2
    ratings = np.random.default_rng(0).random((80, 50)) < np.where(users[:, None] == films, 0.4, 0.05)
    log = pd.DataFrame(np.argwhere(ratings), columns=["a", "b"])
    ids = [f"a:{at}" for at in range(80)] + [f"b:{at}" for at in range(50)]
    assert ari(np.r_[users, films], cluster_graph(log, k, bipartite=True).to_series()[ids]) > 0.95
    assert ari(np.r_[users, films], cluster_graph(ratings, k, bipartite=True).labels_) > 0.95


@pytest.mark.parametrize("k", [3, None])
def test_categories_without_any_noise(k):
    result = cluster_points(answers(4, loyalty=1), k)
    assert ari(PLANTED, result.labels_) == 1 and not result.warnings_


def test_numbered_categories_match_as_floats():
    codes = answers().apply(lambda column: pd.factorize(column)[0])
    result = cluster_points(codes.astype("category"), 3)
    assert np.array_equal(result.predict(codes.astype(float)), result.labels_)


def test_a_category_and_its_restatement_count_as_one():
    frame = pd.DataFrame(BLOBS).assign(sex=["m", "f"] * 120, title=["Mr", "Ms"] * 120)
    assert ari(CLASSES, cluster_points(frame).labels_) == 1


def test_a_list_of_pairs_is_a_list_of_edges():
    pairs = list(nx.barbell_graph(5, 0).edges)
    for given in pairs, np.array(pairs):
        assert cluster_graph(given).to_series().sort_index().tolist() == [0] * 5 + [1] * 5
