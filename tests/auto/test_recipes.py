from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import linalg, sparse
from sklearn.datasets import make_blobs, make_circles
from sklearn.metrics import adjusted_rand_score as ari

from matr import MATRCV, cluster_graph, cluster_points, trace_score
from matr._auto import table
from matr.clusterers import DegreeCorrectedSDP, RegularizedSpectral
from matr.clusterers._block_model import log_likelihood, mean_field, merge_blocks
from matr.datasets import make_sbm
from matr.experiments.recipes.families import gaussians, planted_graph
from matr.plot import plot_matrix, plot_scores
from matr.similarity import Modularity, NegativeLaplacian
from matr.splits import EdgeSplit, assign_by_density, score_noise

GRAPH = make_sbm([30, 20, 25], 0.03 + 0.6 * np.eye(3), random_state=0)
BLOBS, CLASSES = make_blobs(150, centers=[[0, 0], [12, 0], [0, 12]], random_state=0)


def wide_indices(matrix):
    matrix = sparse.csr_array(matrix, copy=True)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


@pytest.mark.parametrize(
    "convert",
    [
        lambda A: A.toarray() > 0,
        sparse.lil_matrix,
        sparse.dok_array,
        wide_indices,
        sparse.triu,
        nx.from_scipy_sparse_array,
    ],
)
def test_every_kind_of_graph_gives_one_answer_and_is_not_modified(convert):
    given = convert(GRAPH.X)
    assert np.array_equal(cluster_graph(given, 3).labels_, np.repeat([0, 2, 1], [30, 20, 25]))
    if sparse.issparse(given):
        assert (given != convert(GRAPH.X)).sum() == 0


def test_ids_isolated_nodes_and_components():
    edges = [pair for group in ("abcd", "xyz") for pair in combinations(group, 2)]
    result = cluster_graph(pd.DataFrame([*edges, ("q", "q")], columns=["source", "target"]))
    assert result.to_series().to_dict() == dict.fromkeys("abcd", 0) | dict.fromkeys("xyz", 1) | {"q": -1}
    assert list(cluster_graph(nx.grid_2d_graph(2, 2), 1).ids_) == [(0, 0), (0, 1), (1, 0), (1, 1)]


def test_weights_alone_can_carry_the_clusters():
    same = GRAPH.labels[:, None] == GRAPH.labels
    noise = np.triu(np.random.default_rng(0).exponential(size=same.shape), 1)
    weights = (noise + noise.T) * np.where(same, 600, 100)
    assert ari(GRAPH.labels, cluster_graph(weights).labels_) == 1
    assert cluster_graph(weights, weighted=False).n_clusters_ == 1


@pytest.mark.parametrize("method", ["auto", "sdp1", "sdp2", "spacl", "dc-sdp"])
def test_each_method_chooses_three(method):
    graph = make_sbm([30] * 3, 0.02 + 0.85 * np.eye(3), random_state=0)
    result = cluster_graph(graph.X, method=method, max_clusters=4)
    assert ari(graph.labels, result.labels_) == 1 and result.agreement_ > 0.5
    assert result.runner_up_ in ((None, 1, 2, 4) if method == "auto" else (2, 4))
    assert list(result.levels_) == ["cluster"] and result.confidence_.min() > 0.8


def test_uneven_degrees():
    data = planted_graph(1500, 5, 15, mixing=0.3, tail=2.3, size_ratio=3, random_state=0)
    result = cluster_graph(data.X)
    oracle = assign_by_density(data.X, data.labels, np.random.RandomState(0), data.X.sum(axis=1))
    assert result.n_clusters_ == 5 and ari(data.labels, result.labels_) > ari(data.labels, oracle) - 0.03
    small = planted_graph(150, 3, 14, mixing=0.15, tail=2.5, random_state=0)
    assert ari(small.labels, DegreeCorrectedSDP(3, random_state=0).fit_predict(small.X)) > 0.9


@pytest.mark.parametrize("split", ["nodes", "edges"])
@pytest.mark.parametrize("blocks", [1, 3])
def test_the_noise_gap_with_hard_labels(split, blocks):
    data = planted_graph(600, blocks, 30, mixing=0.3, tail=3, random_state=0)
    selector = MATRCV(
        RegularizedSpectral(), range(1, 7), similarity="modularity", split=split, gap="noise", random_state=0
    )
    assert selector.fit(data.X).n_clusters_ == blocks


@pytest.mark.parametrize("tail", [None, 2.2])
def test_a_graph_without_communities_gets_one_cluster_and_a_warning(tail):
    A = planted_graph(400, 1, 10, mixing=1, tail=tail, random_state=0).X
    assert cluster_graph(A).n_clusters_ == 1
    assert any("no clusters" in warning for warning in cluster_graph(A, 2).warnings_)


def test_edge_folds_cover_each_edge_once():
    folds = [EdgeSplit(GRAPH.X, 0.8, "modularity", 0, fold) for fold in range(5)]
    assert (sum(fold.test for fold in folds) != GRAPH.X).nnz == 0
    assert all((fold.train + fold.test != GRAPH.X).nnz == 0 for fold in folds)


def test_the_noise_formula_matches_simulation():
    A = planted_graph(400, 1, 20, mixing=1, tail=3.5, random_state=0).X
    split, rng = EdgeSplit(A, 0.9, "modularity", 0, 0), np.random.default_rng(0)
    scores = [trace_score(split.similarity, rng.integers(0, 2, A.shape[0])) for _ in range(400)]
    assert np.std(scores) == pytest.approx(score_noise(split), rel=0.15)


def test_weighted_similarities_equal_their_dense_formulas():
    A = GRAPH.X.toarray()
    d = A.sum(axis=1)
    null = np.outer(d, d) / d.sum()
    links = NegativeLaplacian(BLOBS[:75]).links.toarray()
    cases = [
        (Modularity(A), A - null + np.diag(np.diag(null))),
        (NegativeLaplacian(BLOBS[:75]), links - np.diag(links.sum(axis=1))),
    ]
    Z = np.eye(3)[GRAPH.labels]
    for similarity, S in cases:
        expected = np.vdot(S, Z @ np.linalg.inv(Z.T @ np.diag(similarity.weights) @ Z) @ Z.T)
        assert [trace_score(similarity, GRAPH.labels), trace_score(similarity, Z)] == pytest.approx(
            [expected] * 2
        )


def test_degree_corrected_assignment_discounts_hubs():
    labels, links, rng = np.array([0, 0, 1, 1]), np.array([[1.0, 1, 1, 0]]), np.random.RandomState(0)
    assert assign_by_density(links, labels, rng) == [0]
    assert assign_by_density(links, labels, rng, np.array([50, 50, 2, 2])) == [1]


def test_block_model_steps():
    # Two triangles: each block has 6 edge ends, twice what its degrees predict.
    assert log_likelihood(linalg.block_diag(*[1 - np.eye(3)] * 2), np.repeat([0, 1], 3)) == pytest.approx(
        6 * np.log(2)
    )
    rng = np.random.default_rng(0)
    noisy = np.where(rng.random(75) < 0.3, rng.integers(0, 3, 75), GRAPH.labels)
    assert np.array_equal(mean_field(GRAPH.X, noisy), GRAPH.labels)

    start = labels = rng.integers(0, 8, 75)
    for size in range(7, 1, -1):  # against trying every pair
        options = [np.where(labels == b, a, labels) for a, b in combinations(np.unique(labels), 2)]
        labels = max(options, key=lambda z: log_likelihood(GRAPH.X, z))
        assert ari(labels, merge_blocks(GRAPH.X, start, size)) == 1


def test_rings_blobs_and_one_gaussian():
    rings, truth = make_circles(400, noise=0.04, factor=0.4, random_state=0)
    assert ari(truth, cluster_points(rings).labels_) == 1
    assert ari(CLASSES, cluster_points(BLOBS * [1e9, 1e-9]).labels_) == 1
    assert ari(CLASSES, cluster_points(BLOBS, 3, method="gaussian").labels_) == 1
    single = cluster_points(gaussians(300, 1, 5, 0, stretch=5, random_state=0).X)
    assert single.n_clusters_ == 1 and "no clusters" in single.warnings_[0]


def test_where_neighbours_say_little():
    rng = np.random.default_rng(0)
    assert cluster_points(np.r_[rng.normal(size=100), rng.normal(8, size=100)]).n_clusters_ == 2
    assert cluster_points(rng.normal(size=200)).n_clusters_ == 1
    assert list(cluster_points([[0, 0], [0, 1], [1, 0], [9, 9], [9, 10], [10, 9]]).labels_) == [
        0,
        0,
        0,
        1,
        1,
        1,
    ]
    assert cluster_points(np.repeat([[0, 0], [5, 5], [9, 0]], 50, axis=0)).n_clusters_ == 3


def test_a_large_table_goes_through_a_sample(monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 60)
    result = cluster_points(np.repeat(BLOBS, 2, axis=0), 3)
    assert ari(np.repeat(CLASSES, 2), result.labels_) == 1 and "a sample of 60" in result.notes_[-1]


def test_a_data_frame_with_ids_text_and_gaps():
    frame = pd.DataFrame(BLOBS, columns=["a", "b"]).assign(
        c=BLOBS[:, 0], user_id=range(500, 650), kind="x", label=1
    )
    frame.loc[0, "c"], frame.loc[1, ["a", "b"]] = np.nan, np.nan
    before = frame.copy()
    result = cluster_points(frame, 3)
    assert frame.equals(before) and result.ids_[0] == 500
    assert result.labels_[1] == -1 and ari(CLASSES[2:], result.labels_[2:]) == 1
    left_out = {"left out column 'kind' (constant)", "left out column 'label' (named like a label)"}
    assert left_out <= set(result.notes_) and len(result.warnings_) == 2


@pytest.mark.parametrize("n", [2, 3, 5, 11])
def test_tiny_inputs_work_at_every_k(n):
    for k in {None, 1, 2, n}:
        assert 1 <= cluster_points(BLOBS[:n], k).n_clusters_ <= (k or n)
        assert 1 <= cluster_graph(nx.star_graph(n - 1), k).n_clusters_ <= (k or n)


def test_plots_mark_the_choice_and_sort_the_matrix():
    result = cluster_graph(GRAPH.X)
    assert list(plot_scores(result, Figure().add_subplot()).lines[-1].get_xdata()) == [3]
    order = np.argsort(result.labels_, kind="stable")
    image = plot_matrix(GRAPH.X, result.labels_, Figure().add_subplot()).images[0].get_array()
    assert np.array_equal(image, GRAPH.X.toarray()[np.ix_(order, order)])
