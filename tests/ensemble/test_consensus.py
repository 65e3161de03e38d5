import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN, HDBSCAN
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from matr import MATR
from matr._ensemble.consensus import agreements, weighted_agreements
from matr._utils.edges import Edges
from matr._utils.partitions import as_partition, code_length
from matr.clusterers import Leiden
from matr.datasets import load_network


def labelings(low):
    return st.lists(st.integers(low, 6), min_size=12, max_size=12).map(lambda z: as_partition(np.array(z)))


def centred_matrix(labels):
    Z = np.eye(labels.max() + 2)[labels][:, :-1]
    X = Z @ np.linalg.pinv(Z) - 1 / len(labels)
    return X / np.linalg.norm(X) if labels.max() > 0 else 0 * X


RESOLUTIONS = {"resolution": np.geomspace(1 / 8, 16, 15)}
FOOTBALL = load_network("football")
BLOBS, CLASSES = make_blobs(240, centers=[[0, 0], [10, 0], [0, 10], [10, 10]], random_state=0)


@given(st.lists(labelings(-1), min_size=1, max_size=3), st.lists(labelings(-1), min_size=1, max_size=3))
def test_agreements_equal_the_dense_inner_products(candidates, members):
    expected = [[np.vdot(centred_matrix(a), centred_matrix(b)) for b in members] for a in candidates]
    assert agreements(candidates, members) == pytest.approx(np.array(expected), abs=1e-9)


@given(labelings(-1), st.lists(labelings(0), min_size=1, max_size=3))
def test_weighted_agreements_equal_the_dense_cosines(labels, members):
    def matrix(labels):
        Z, centring = np.eye(labels.max() + 2)[labels][:, :-1], np.eye(12) - 1 / 12
        X = centring @ Z @ np.diag(Z.sum(axis=0) ** -0.5) @ Z.T @ centring
        return X / max(np.linalg.norm(X), 1e-3)

    expected = [np.vdot(matrix(labels), matrix(member)) for member in members]
    assert weighted_agreements(labels, members) == pytest.approx(expected, abs=1e-9)


def test_the_weights_against_networkx_and_by_hand():
    karate = nx.karate_club_graph()
    labels = np.arange(34) // 12
    groups = [np.flatnonzero(labels == at).tolist() for at in range(3)]
    edges = Edges(nx.to_scipy_sparse_array(karate))
    assert edges.modularity(labels, 0.5) == pytest.approx(
        nx.community.modularity(karate, groups, resolution=0.5)
    )

    # Two triangles and a bridge: 6 of 7 edges are inside, where the degrees predict half.
    edges, halves = Edges(nx.to_scipy_sparse_array(nx.barbell_graph(3, 0))), np.repeat([0, 1], 3)
    assert edges.log_likelihood_gain(halves) == pytest.approx(6 * np.log(12 / 7) + np.log(2 / 7))
    assert edges.cut_share(halves) == pytest.approx(1 / 7) and code_length(halves) == pytest.approx(
        6 * np.log(2)
    )


def test_consensus_passes_modularitys_resolution_limit():
    ring = nx.to_scipy_sparse_array(nx.ring_of_cliques(40, 5))
    assert Leiden(random_state=0).fit(ring).n_clusters_ < 30
    search = MATR(Leiden(), RESOLUTIONS, similarity="consensus", random_state=0).fit(ring)
    assert ari(np.arange(200) // 5, search.labels_) == 1 and set(search.results_.status) == {"ok"}
    assert search.best_score_ == search.results_.score.max() <= 1


def test_consensus_at_a_given_size():
    search = MATR(Leiden(), RESOLUTIONS, similarity="consensus", n_clusters=10, random_state=0)
    assert search.fit(FOOTBALL.X).n_clusters_ == 10 and "too many clusters" in set(search.results_.status)


@pytest.mark.parametrize(
    ("estimator", "grid", "X"),
    [
        (DBSCAN(), {"eps": np.geomspace(0.1, 20, 16)}, BLOBS),
        (DBSCAN(metric="precomputed"), {"eps": np.geomspace(0.1, 20, 16)}, cdist(BLOBS, BLOBS)),
        (DBSCAN(metric="precomputed"), {"eps": [0.3, 1, 2, 3]}, kneighbors_graph(BLOBS, 20, mode="distance")),
        (HDBSCAN(copy=True), {"min_cluster_size": [2, 4, 8, 16, 32, 100]}, BLOBS),
        (
            make_pipeline(StandardScaler(), DBSCAN()),
            {"dbscan__eps": np.geomspace(0.02, 4, 16)},
            BLOBS * [1, 1e4],
        ),
    ],
)
def test_consensus_tunes_density_methods(estimator, grid, X):
    assert ari(CLASSES, MATR(estimator, grid, similarity="consensus").fit_predict(X)) > 0.97


def test_consensus_keeps_shapes_whole_and_skips_failures():
    X, truth = make_moons(300, noise=0.06, random_state=0)
    with pytest.warns(match="1 of 13 candidates were left out"):
        search = MATR(DBSCAN(), {"eps": [-1, *np.geomspace(0.02, 1, 12)]}, similarity="consensus").fit(X)
    assert ari(truth, search.labels_) > 0.97


def test_consensus_says_when_it_has_nothing_to_go_by():
    with pytest.warns(match="widen the grid"):
        MATR(Leiden(), {"resolution": [1e-3, 1e-2]}, similarity="consensus").fit(sparse.csr_array(FOOTBALL.X))
    with pytest.warns(match="items noise; widen"):
        MATR(DBSCAN(), {"eps": np.geomspace(0.02, 0.3, 8)}, similarity="consensus").fit(BLOBS)
    with pytest.warns(match="an end of the grid"):
        MATR(Leiden(), {"resolution": [0.01, 0.02, 1]}, similarity="consensus").fit(FOOTBALL.X)
    with pytest.raises(ValueError, match="not both"):
        MATR(Leiden(), RESOLUTIONS, similarity="consensus", criterion=len).fit(FOOTBALL.X)
