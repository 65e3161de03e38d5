import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.spatial.distance import pdist
from sklearn.cluster import DBSCAN
from sklearn.datasets import make_blobs
from sklearn.neighbors import NearestNeighbors

from matr import MATR, cluster_graph, cluster_points
from matr.datasets import make_sbm
from matr.plot import plot_clusters, plot_matrix, plot_scores

GRAPH = make_sbm([30, 20, 25], 0.03 + 0.6 * np.eye(3), random_state=0)


def test_plots_mark_the_choice_and_sort_the_matrix():
    result = cluster_graph(GRAPH.X)
    assert list(plot_scores(result, Figure().add_subplot()).lines[-1].get_xdata()) == [3]
    order = np.argsort(result.labels_, kind="stable")
    image = plot_matrix(GRAPH.X, result.labels_, Figure().add_subplot()).images[0].get_array()
    assert np.array_equal(image, GRAPH.X.toarray()[np.ix_(order, order)])


def drawn(result):
    ax = Figure().add_subplot()
    assert plot_clusters(result, ax) is ax
    return ax, {int(m.get_label()): m for m in ax.collections if not m.get_label().startswith("_")}


def test_two_columns_are_drawn_as_they_are_with_a_marker_and_a_number_for_each_cluster():
    X = pd.DataFrame(
        make_blobs(90, centers=[[0, 0], [9, 0], [0, 9]], random_state=0)[0], columns=["$a", "b$"]
    )
    result = cluster_points(X, 3)
    ax, marks = drawn(result)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$a", "b$")
    for cluster, own in marks.items():
        assert np.array_equal(own.get_offsets(), X[result.labels_ == cluster])
    assert len({own.get_paths()[0].vertices.tobytes() for own in marks.values()}) == 3
    assert sorted(text.get_text() for text in ax.texts) == ["0", "1", "2"]


@pytest.mark.parametrize(
    "data", [GRAPH.X, make_blobs(160, n_features=20, centers=8, cluster_std=3, random_state=0)[0]]
)
def test_a_marks_nearest_neighbour_is_in_its_cluster(data):
    _, marks = drawn((cluster_graph if sparse.issparse(data) else cluster_points)(data))
    places = np.concatenate([own.get_offsets() for own in marks.values()])
    labels = np.repeat(list(marks), [len(own.get_offsets()) for own in marks.values()])
    nearest = NearestNeighbors(n_neighbors=1).fit(np.asarray(places)).kneighbors(return_distance=False)[:, 0]
    assert len(labels) == data.shape[0] and np.mean(labels[nearest] == labels) > 0.98


def test_a_sample_says_so_and_keeps_a_small_cluster():
    ax, marks = drawn(
        cluster_points(make_blobs([4000, 12], centers=[[0, 0], [30, 30]], random_state=0)[0], 2)
    )
    assert "a sample of 1,5" in ax.get_title() and len(marks[1].get_offsets()) >= 10


def test_a_large_network_is_a_graph_of_its_clusters():
    ax, _ = drawn(cluster_graph(nx.ring_of_cliques(8, 200)))
    places = np.array([text.get_position() for text in ax.texts])
    assert "graph of the clusters" in ax.get_title() and len(places) == 8
    assert len(ax.collections[0].get_segments()) == 8  # the ring
    assert pdist(places).min() > 2 * np.sqrt(1 / 8 / np.pi)  # eight equal circles that do not overlap


def test_two_keys_give_a_heat_map_and_a_constant_key_is_left_out():
    X = make_blobs(90, centers=[[0, 0], [9, 0], [0, 9]], random_state=0)[0]
    grid = {"eps": [20, 0.5, 2], "min_samples": [3, 8], "leaf_size": [10]}
    search = MATR(DBSCAN(), grid, random_state=0).fit(X)
    ax = plot_scores(search, Figure().subplots())
    scores = search.results_.pivot(index="param_min_samples", columns="param_eps", values="score")
    assert np.array_equal(ax.images[0].get_array(), scores)
    assert (ax.get_xlabel(), ax.get_ylabel(), list(ax.lines[-1].get_xdata())) == ("eps", "min_samples", [1])
    ax = plot_scores(search.set_params(param_grid=grid | {"min_samples": [3]}).fit(X), Figure().subplots())
    assert not ax.images and ax.get_xlabel() == "eps"
