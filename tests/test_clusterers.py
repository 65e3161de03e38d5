import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from matr import MATR
from matr.clusterers import SDP1, SDP2, SPACL, GaussianSpectral, SDP2Penalized, bandwidth_grid
from matr.clusterers._kmeans import _settled
from matr.clusterers._rounding import kmeans, spectral_labels, unit_rows
from matr.clusterers._strays import stray_rows
from matr.datasets import load_network, make_sbm, make_sparse_mixture

NESTED = [[0.95, 0.5, 0.02], [0.5, 0.95, 0.02], [0.02, 0.02, 0.95]]


def test_sdp1_recovers_inside_the_papers_range_and_merges_below_it():
    graph = make_sbm([50, 50, 50], NESTED, random_state=0)
    assert adjusted_rand_score(graph.labels, SDP1(3, lam=0.72).fit_predict(graph.X)) == 1
    merged = SDP1(3, lam=0.25).fit_predict(graph.X)
    assert np.array_equal(merged, np.repeat([0, 0, 1], 50))


@pytest.mark.parametrize("clusterer", [SDP2(3), SDP2Penalized(lam=8), SPACL(3)])
def test_a_clear_partition_is_found(clusterer):
    graph = make_sbm([30, 40, 30], 0.02 + 0.8 * np.eye(3), random_state=1)
    assert adjusted_rand_score(graph.labels, clusterer.fit_predict(graph.X)) == 1


def test_labels_do_not_depend_on_the_solver():
    graph = make_sbm([15, 15, 15], NESTED, random_state=2)
    for lam in (0.25, 0.7):
        native = SDP1(3, lam=lam, random_state=0).fit_predict(graph.X)
        assert np.array_equal(
            native, SDP1(3, lam=lam, solver="scs", tol=1e-6, random_state=0).fit_predict(graph.X)
        )


def test_spacl_recovers_a_noiseless_model():
    theta = np.vstack([np.eye(3), np.random.default_rng(0).dirichlet(np.ones(3), 60)])
    B = np.array([[0.9, 0.1, 0.2], [0.1, 0.1, 0.7], [0.2, 0.7, 0.3]])  # has a negative eigenvalue
    fit = SPACL(3, prune=False).fit(theta @ B @ theta.T)
    order = fit.labels_[:3]
    assert np.allclose(fit.memberships_[:, order], theta)
    assert np.allclose(fit.connectivity_[np.ix_(order, order)], B)


def test_spacl_prunes_a_stray_row():
    rng = np.random.default_rng(0)
    theta = rng.dirichlet([0.2, 0.2], 200)
    theta[0] *= 3
    P = theta @ theta.T
    error = {
        prune: abs(np.sort(SPACL(2, prune=prune).fit(P).memberships_) - np.sort(theta))[1:].mean()
        for prune in (True, False)
    }
    assert error[True] < 0.01 < error[False]


@pytest.mark.parametrize("n", [12, 255, 256, 700])
@pytest.mark.parametrize(("rank", "scale"), [(1, 1), (2, 1e-3), (7, 1), (40, 1e3)])
def test_the_strays_are_those_of_the_definition(n, rank, scale):
    V = scale * np.random.default_rng(n).standard_t(3, (n, rank))
    V = V[np.argsort(V[:, 0])]
    lengths = np.linalg.norm(V, axis=1)
    outer = np.flatnonzero(lengths > np.quantile(lengths, 0.75))
    remoteness = np.sort(cdist(V[outer], V))[:, 1:11].mean(axis=1)
    assert stray_rows(V).tolist() == outer[remoteness > np.quantile(remoteness, 0.95)].tolist()


@given(st.integers(0, 999), st.integers(20, 120), st.integers(1, 9), st.integers(1, 6))
def test_kmeans_finds_what_scikit_learn_finds_and_draws_as_much(seed, n, n_clusters, n_features):
    rows = np.random.default_rng(seed).normal(size=(n, n_features)).round(8)
    ours, theirs = np.random.RandomState(seed), np.random.RandomState(seed)
    expected = KMeans(n_clusters, n_init=10, random_state=theirs).fit_predict(rows)
    assert adjusted_rand_score(expected, kmeans(rows, n_clusters, ours)) == 1
    assert ours.random_sample() == theirs.random_sample()


def test_an_empty_cluster_takes_the_worst_placed_row():
    rows = np.array([[0.0], [1], [10], [11], [30]])
    assert _settled(rows, np.array([[[0.0], [10], [999]]])).ravel().tolist() == [0.5, 10.5, 30]


@pytest.mark.parametrize("n_clusters", [2, 3, 5])
def test_a_partition_is_rounded_as_its_eigenvectors_would_be(n_clusters):
    graph = make_sbm([9, 14, 20], 0.02 + 0.95 * np.eye(3), random_state=0).X
    shuffled = np.random.default_rng(0).permutation(43)
    fit = SDP1(n_clusters, random_state=0).fit(graph[np.ix_(shuffled, shuffled)])
    expected = spectral_labels(fit.solution_.X, n_clusters, scale_rows=True, rank_tol=1e-3, random_state=0)
    assert fit.solution_.n_iter == 0 and np.array_equal(fit.labels_, expected)


def test_a_negligible_row_stays_zero():
    assert np.array_equal(unit_rows(np.array([[3.0, 4.0], [1e-17, 0]])), [[0.6, 0.8], [0, 0]])


def test_the_tuned_bandwidth_separates_a_mixture():
    data = make_sparse_mixture(150, [1, 1, 1], 200, 20, 2, 0.01, random_state=0)
    search = MATR(GaussianSpectral(3), {"bandwidth": bandwidth_grid(data.X)}, random_state=0).fit(data.X)
    assert adjusted_rand_score(data.labels, search.labels_) == 1


@pytest.mark.parametrize(("name", "published"), [("football", 0.924), ("polbooks", 0.549)])
def test_table_1a(name, published):
    data = load_network(name)
    search = MATR(SDP1(data.n_clusters), {"lam": np.linspace(0, 1, 21)}, random_state=0).fit(data.X)
    assert normalized_mutual_info_score(data.labels, search.labels_) == pytest.approx(published, abs=0.01)
