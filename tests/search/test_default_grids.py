"""MATR without a grid."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn import cluster, mixture
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import silhouette_score
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from matr import MATR, MATRCV, clusterers
from matr.datasets import load_network, make_planted_partition

pytestmark = pytest.mark.filterwarnings(
    "ignore", "error::matr._utils.warnings.SearchWarning", "ignore:no candidate agrees well"
)

BLOBS, TRUTH = make_blobs(90, centers=10 * np.eye(3), random_state=0)
MOONS, HALVES = make_moons(300, noise=0.06, random_state=1)
NETWORK = make_planted_partition(60, 3, 0.7, 0.03, random_state=0)
FOR_ROWS = [
    cluster.AffinityPropagation(),
    cluster.AgglomerativeClustering(),
    cluster.AgglomerativeClustering(None),
    cluster.AgglomerativeClustering(metric="manhattan"),
    cluster.Birch(),
    cluster.Birch(n_clusters=None),
    cluster.Birch(n_clusters=cluster.KMeans()),
    cluster.BisectingKMeans(),
    cluster.DBSCAN(),
    cluster.DBSCAN(metric="sqeuclidean"),
    cluster.HDBSCAN(),
    cluster.KMeans(),
    cluster.MeanShift(bin_seeding=True),
    cluster.MiniBatchKMeans(),
    cluster.OPTICS(),
    cluster.SpectralClustering(n_init=2),
    mixture.GaussianMixture(covariance_type="diag"),
    mixture.BayesianGaussianMixture(covariance_type="diag", n_init=2),
    clusterers.GaussianSpectral(),
    clusterers.NeighborSpectral(),
    make_pipeline(StandardScaler(), make_pipeline(cluster.DBSCAN())),
]
FOR_NETWORKS = [
    clusterers.SDP1(tol=0.05),
    clusterers.SDP2(tol=0.05),
    clusterers.SDP2Penalized(tol=0.05),
    clusterers.DegreeCorrectedSDP(solver="lowrank"),
    clusterers.SPACL(),
    clusterers.Leiden(),
    clusterers.RegularizedSpectral(),
]


def tuned(estimator, X, **options):
    return MATR(estimator, random_state=0, **options).fit(X)


@pytest.mark.parametrize("estimator", FOR_ROWS, ids=lambda estimator: "".join(repr(estimator).split())[:50])
def test_each_clusterer_of_rows_in_a_small_unit(estimator):
    assert ari(TRUTH, tuned(estimator, 1e-5 * BLOBS).labels_) == 1


@pytest.mark.parametrize("estimator", FOR_NETWORKS, ids=lambda estimator: type(estimator).__name__)
def test_each_clusterer_of_networks_with_heavy_weights(estimator):
    assert ari(NETWORK.labels, tuned(estimator, 50 * NETWORK.X).labels_) == 1


@pytest.mark.parametrize(
    ("estimator", "X"),
    [
        (cluster.DBSCAN(), 1e-6 * MOONS),
        (cluster.DBSCAN(), 1e6 * MOONS),
        (cluster.DBSCAN(), 1e7 + MOONS),
        (cluster.DBSCAN(min_samples=12), MOONS),
        (cluster.DBSCAN(metric="chebyshev"), MOONS),
        (cluster.DBSCAN(metric="precomputed"), 40 * cdist(MOONS, MOONS)),
        (cluster.DBSCAN(metric="precomputed"), kneighbors_graph(MOONS, 12, mode="distance")),
    ],
)
def test_dbscan_finds_two_moons_in_any_unit(estimator, X):
    assert ari(HALVES, tuned(estimator, X).labels_) > 0.97


def test_what_the_user_has_set_stays():
    search = tuned(cluster.AgglomerativeClustering(3), BLOBS)
    assert set(search.best_params_) == {"linkage"} and set(search.results_.n_clusters) == {3}
    search = tuned(cluster.HDBSCAN(min_samples=4), BLOBS)
    assert "min_samples" not in search.best_params_ and search.best_estimator_.min_samples == 4


def test_the_numbers_of_clusters_reach_as_far_as_the_data_needs():
    X, truth = make_blobs(47 * 10, centers=47, n_features=20, random_state=0)
    assert ari(truth, tuned(cluster.AgglomerativeClustering(linkage="average"), X).labels_) == 1


@pytest.mark.parametrize("n_clusters", [2, 7, 11, 20])
def test_a_resolution_is_refined_until_it_gives_the_wanted_number(n_clusters):
    search = tuned(clusterers.Leiden(), load_network("football").X, n_clusters=n_clusters)
    assert search.n_clusters_ == n_clusters == len(set(search.labels_))


def test_eps_goes_beyond_the_grid_to_merge_the_nearest_groups():
    X, truth = make_blobs(120, centers=[[0, 0], [30, 0], [200, 0]], random_state=0)
    assert ari(truth == 2, tuned(cluster.DBSCAN(), X, n_clusters=2).labels_) == 1


def test_a_number_that_cannot_be_reached_gets_a_warning():
    three_cliques = np.kron(np.eye(3), 1 - np.eye(8))
    with pytest.warns(match="no candidate split all the data into 2"):
        assert tuned(clusterers.Leiden(), three_cliques, n_clusters=2).n_clusters_ == 3


def test_it_goes_with_a_criterion_and_inside_matr_cv():
    assert tuned(cluster.KMeans(), BLOBS, criterion=silhouette_score).n_clusters_ == 3
    assert (
        MATRCV(MATR(cluster.AgglomerativeClustering()), range(1, 6), random_state=0).fit(BLOBS).n_clusters_
        == 3
    )


def test_an_unknown_clusterer_needs_a_grid():
    class Mine(ClusterMixin, BaseEstimator):
        pass

    with pytest.raises(ValueError, match="no default grid for Mine; give MATR a param_grid"):
        tuned(make_pipeline(StandardScaler(), Mine()), BLOBS)


@pytest.mark.parametrize("clusterer", [mixture.GaussianMixture(), cluster.AffinityPropagation()], ids=repr)
@pytest.mark.parametrize("distance", [100, 1000])
def test_near_clusters_stay_apart_beside_far_ones(clusterer, distance):
    X, truth = make_blobs(200, centers=[[0, 0], [10, 0], [distance, 0], [distance + 10, 0]], random_state=0)
    assert ari(truth, MATR(clusterer, random_state=0).fit_predict(X)) == 1


def test_one_far_row_does_not_blur_a_mixtures_components():
    X, truth = make_blobs(240, n_features=5, centers=4, random_state=1)
    X[0] = 9999
    assert ari(truth, MATR(mixture.GaussianMixture(), random_state=0).fit_predict(X)) > 0.98


def test_a_grid_of_single_clusters_gets_a_warning():
    with pytest.warns(UserWarning, match="every candidate asks for one cluster"):
        MATR(mixture.GaussianMixture(), {"covariance_type": ["full", "diag"]}).fit(
            make_blobs(60, random_state=0)[0]
        )


def test_an_estimator_that_cannot_cluster_rows_is_named():
    with pytest.raises(ValueError, match="fit_predict"):
        MATR(cluster.FeatureAgglomeration()).fit(make_blobs(60, random_state=0)[0])
