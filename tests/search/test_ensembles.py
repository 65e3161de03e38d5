"""MATR with the ensemble as its similarity."""

import warnings

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import (
    DBSCAN,
    HDBSCAN,
    AffinityPropagation,
    AgglomerativeClustering,
    KMeans,
    SpectralClustering,
)
from sklearn.datasets import load_wine, make_blobs, make_circles, make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from matr import MATR, MATRCV, cluster_graph
from matr._ensemble import sample
from matr.clusterers import Leiden, RegularizedSpectral
from matr.datasets import make_planted_partition
from matr.io import read_graph

pytestmark = pytest.mark.filterwarnings("error::matr._utils.warnings.SearchWarning")

RNG = np.random.default_rng(0)
BLOBS, TRUTH = make_blobs(160, centers=8 * np.eye(4), random_state=0)
COUNTS = {"n_clusters": range(2, 8)}
NETWORK = make_planted_partition(160, 4, 0.4, 0.02, random_state=0)


def tuned(estimator, grid, X, **options):
    return MATR(estimator, grid, similarity="ensemble", random_state=0, **options).fit(X)


def messages(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return " ".join(str(warning.message) for warning in caught)


class Oracle(ClusterMixin, BaseEstimator):
    """Takes anything, and answers with `labels`: merged if too many, and with a cluster cut if too few."""

    def __init__(self, labels=TRUTH, n_clusters=2, metric="euclidean"):
        self.labels, self.n_clusters, self.metric = labels, n_clusters, metric

    def fit(self, X, y=None):
        extra = np.arange(len(self.labels)) % max(self.n_clusters - self.labels.max(), 1)
        self.labels_ = np.minimum(
            self.labels + extra * (self.labels == self.labels.max()), self.n_clusters - 1
        )
        return self


def test_a_score_does_not_depend_on_the_other_candidates():
    few, many = (
        tuned(DBSCAN(), {"eps": eps}, BLOBS) for eps in ([1, 2.5, 20], [*np.linspace(0.2, 1, 9), 2.5, 20])
    )
    assert few.results_.score.tolist() == many.results_.score.tolist()[-3:]
    assert ari(TRUTH, few.labels_) > 0.98 and few.results_.score.iloc[-1] == 0


def test_many_small_clusters_are_kept_apart():
    X, truth = make_blobs(200, centers=25, n_features=15, random_state=2)
    assert ari(truth, tuned(AgglomerativeClustering(), {"n_clusters": range(2, 35)}, X).labels_) == 1


def test_a_cluster_called_noise_loses():
    candidates = [Oracle(np.where(TRUTH == 0, -1, TRUTH), 4), Oracle(TRUTH, 4)]
    assert tuned(None, {"estimator": candidates}, BLOBS).best_index_ == 1


def test_a_large_table_is_scored_on_a_sample(monkeypatch):
    monkeypatch.setattr(sample, "MAX_ROWS", 100)
    assert ari(TRUTH, tuned(KMeans(n_init=3), COUNTS, BLOBS).labels_) == 1


PROFILES = RNG.normal(size=(4, 12))[TRUTH] + 0.3 * RNG.normal(size=(160, 12))
OFFSETS = RNG.normal(0, 50, (160, 1))
# In each of these, Euclidean distance sees only what the metric ignores.
BY_METRIC = {
    "cosine": ("cosine", PROFILES * RNG.lognormal(0, 2, (160, 1))),
    "correlation": ("correlation", PROFILES + OFFSETS),
    "callable": (lambda X: cdist(X[:, 1:], X[:, 1:], "cityblock"), np.c_[100 * OFFSETS, BLOBS]),
    "seuclidean": ("seuclidean", np.c_[100 * OFFSETS, BLOBS, BLOBS]),
    "precomputed": ("precomputed", cdist(PROFILES + OFFSETS, PROFILES + OFFSETS, "correlation")),
}


@pytest.mark.parametrize(("metric", "X"), BY_METRIC.values(), ids=BY_METRIC)
def test_both_searches_honour_the_metric(metric, X):
    clusterer = AgglomerativeClustering(metric=metric, linkage="average")
    assert ari(TRUTH, tuned(clusterer, COUNTS, X).labels_) == 1
    assert MATRCV(clusterer, range(1, 7), random_state=0).fit(X).n_clusters_ == 4


def test_a_function_of_two_rows_is_a_metric():
    clusterer = Oracle(metric=lambda a, b: np.abs(a[1:] - b[1:]).sum())
    assert tuned(clusterer, COUNTS, np.c_[100 * OFFSETS, BLOBS]).best_score_ > 0.9


def test_manhattan_distance_forgives_one_wild_column():
    X = np.sign(RNG.normal(size=(4, 120)))[TRUTH] + 0.2 * RNG.normal(size=(160, 120))
    X[np.arange(160), RNG.integers(120, size=160)] += RNG.uniform(20, 60, 160)
    assert tuned(Oracle(metric="manhattan"), COUNTS, X).best_score_ > 0.9
    assert "no c" in messages(lambda: tuned(Oracle(), COUNTS, X))  # no clusters, or no candidate agrees


def test_an_unknown_metric_is_reported():
    with pytest.warns(match="cannot compute the metric 'dtw'"):
        assert tuned(Oracle(metric="dtw"), COUNTS, BLOBS).n_clusters_ == 4


def test_the_spaces_of_a_grid_are_pooled():
    grid = {"metric": ["euclidean", "correlation"]}
    assert (
        ari(TRUTH, tuned(AgglomerativeClustering(4, linkage="average"), grid, PROFILES + OFFSETS).labels_)
        == 1
    )
    grid = {"standardscaler": ["passthrough", StandardScaler()]}
    loud = np.c_[100 * OFFSETS, BLOBS, BLOBS]
    assert ari(TRUTH, tuned(make_pipeline(StandardScaler(), KMeans(4, n_init=3)), grid, loud).labels_) == 1


def test_a_mixture_is_not_judged_by_the_units_of_the_columns():
    wine = load_wine()
    grid = {"covariance_type": ["spherical", "diag"]}
    with warnings.catch_warnings(action="ignore"):
        assert ari(wine.target, tuned(GaussianMixture(3, n_init=3), grid, wine.data).labels_) > 0.8


@pytest.mark.parametrize("similarities", [-cdist(BLOBS, BLOBS), np.corrcoef(PROFILES), 3 * BLOBS @ BLOBS.T])
def test_similarities_of_either_sign(similarities):
    clusterer = AffinityPropagation(affinity="precomputed", damping=0.9)
    spread = np.ptp(similarities)
    grid = {"preference": similarities.max() - spread * np.geomspace(0.02, 300, 9)}
    assert ari(TRUTH, tuned(clusterer, grid, similarities).labels_) == 1


@pytest.mark.filterwarnings("ignore:Graph is not fully")
def test_a_narrow_kernel_keeps_its_shapes():
    X, truth = make_moons(200, noise=0.05, random_state=0)
    assert (
        ari(truth, tuned(SpectralClustering(affinity="precomputed"), COUNTS, rbf_kernel(X, gamma=40)).labels_)
        == 1
    )


def with_gaps(X, value):
    X = X.copy()
    X[::9, 0] = value
    return X


WORDS = np.array(list("abcde"))[
    np.where(RNG.random((160, 8)) < 0.9, RNG.integers(5, size=(4, 8))[TRUTH], RNG.integers(5, size=(160, 8)))
]
INPUTS = {
    "sparse": sparse.csr_matrix(
        np.c_[BLOBS, np.zeros((160, 200))] + sparse.random(160, 204, 0.05, rng=0).toarray()
    ),
    "words": WORDS,
    "categories": pd.DataFrame(WORDS).astype("category").mask(RNG.random((160, 8)) < 0.05),
    "mixed": pd.DataFrame(WORDS[:, :4])
    .assign(size=BLOBS[:, 0], name=[f"n{i}" for i in range(160)])
    .rename(columns=str),
    "series": np.stack([BLOBS, -BLOBS], axis=2),
    "missing": with_gaps(np.c_[BLOBS, BLOBS], np.nan),
    "infinite": with_gaps(np.c_[BLOBS, BLOBS], np.inf),
    "lists": BLOBS.tolist(),
    "duplicates": np.eye(4)[TRUTH],
    "tiny units": 1e-9 * BLOBS,
    "anndata": anndata.AnnData(sparse.csr_matrix(BLOBS)),
}


@pytest.mark.parametrize("X", INPUTS.values(), ids=INPUTS)
def test_it_takes_what_the_clusterer_takes(X):
    assert tuned(Oracle(), COUNTS, X).n_clusters_ == 4
    wrong, right = Oracle(np.roll(TRUTH, 1), 4), Oracle(TRUTH, 4)
    assert MATR(None, {"estimator": [wrong, right]}).fit(X).best_index_ == 1  # by the paper's trace


def test_texts_need_a_metric_or_a_vectoriser():
    texts = [f"{'abcd'[cluster] * 9} {row}" for row, cluster in enumerate(TRUTH)]
    assert (
        tuned(
            Oracle(metric=lambda a, b: len(set(a) ^ set(b)) + 9 * (a[0] != b[0])), COUNTS, texts
        ).n_clusters_
        == 4
    )
    with pytest.raises(ValueError, match="turns them into numbers before the clusterer"):
        tuned(Oracle(), COUNTS, texts)


def test_hdbscan_leaves_incomplete_rows_as_noise():
    X = with_gaps(BLOBS, np.nan)
    labels = tuned(HDBSCAN(copy=True), {"min_cluster_size": [5, 100]}, X).labels_
    assert (labels[::9] < 0).all() and ari(TRUTH[labels >= 0], labels[labels >= 0]) == 1


def test_networks_that_are_directed_signed_or_not_declared():
    directed = sparse.triu(NETWORK.X, format="csr")
    with pytest.warns(match="not symmetric"):
        assert ari(NETWORK.labels, tuned(RegularizedSpectral(), COUNTS, directed).labels_) == 1
    with pytest.warns(match="not symmetric"):
        assert (
            MATRCV(RegularizedSpectral(), range(1, 7), similarity="modularity", random_state=0)
            .fit(directed)
            .n_clusters_
            == 4
        )
    is_inside = NETWORK.labels[:, None] == NETWORK.labels
    signed = sparse.csr_array(np.where(is_inside, 1, -1) * (RNG.random((160, 160)) < 0.1))
    for network in (
        signed,
        NETWORK.X.toarray(),
        sparse.block_diag([NETWORK.X, np.zeros((3, 3))], format="csr"),
    ):
        labels = np.resize(NETWORK.labels, network.shape[0])
        assert tuned(Oracle(labels), COUNTS, network).n_clusters_ == 4


@pytest.mark.filterwarnings("ignore:the adjacency matrix is not symmetric")
def test_a_neighbour_graph_in_a_pipeline_is_judged_by_its_rows():
    X, truth = make_blobs([500, 40], n_features=4, random_state=1)
    pipeline = make_pipeline(KNeighborsTransformer(mode="connectivity", n_neighbors=10), Leiden())
    search = tuned(pipeline, {"leiden__resolution": [1e-3, 0.01, 1]}, X)
    assert ari(truth, search.labels_) == 1 == ari(truth, search.best_estimator_.fit_predict(X))


def cells(seed, **settings):
    X, truth = make_blobs([700, 50, 30], n_features=8, random_state=seed)
    nearest = kneighbors_graph(X, 15)
    genes = sparse.random(len(X), 60, 0.1, format="csr", rng=0)
    obsm, obsp = {settings.get("use_rep", "X_pca"): X}, {"connectivities": nearest.maximum(nearest.T)}
    return anndata.AnnData(genes, obsm=obsm, obsp=obsp, uns={"neighbors": {"params": settings}}), truth


@pytest.mark.parametrize("settings", [{}, {"use_rep": "X_scvi", "n_pcs": 6}])
def test_coordinates_keep_a_dominant_cell_type_whole(settings, tmp_path):
    with pd.option_context("future.infer_string", False):  # anndata cannot write pandas 3's strings
        data, truth = cells(3, **settings)
        data.write_h5ad(tmp_path / "cells.h5ad")
    for network in data, read_graph(tmp_path / "cells.h5ad"):
        assert ari(truth, cluster_graph(network).labels_) == 1
        assert ari(truth, MATR(Leiden(), random_state=0).fit_predict(network)) == 1
    assert ari(truth, cluster_graph(data, 3).labels_) == 1


def test_a_neighbour_graph_without_fitting_coordinates_gets_a_warning():
    data, _ = cells(3)
    data.obsm["X_pca"] = RNG.permutation(data.obsm["X_pca"])
    assert any("nearest-neighbour graph" in warning for warning in cluster_graph(data).warnings_)
    assert "nearest-neighbour graph" in messages(lambda: MATR(Leiden(), random_state=0).fit(data))


def test_a_clusterer_that_needs_the_anndata_gets_a_copy_of_it():
    class LikeScanpy(BaseEstimator):
        def __init__(self, resolution=1):
            self.resolution = resolution

        def fit_predict(self, data):
            data.obs["leiden"] = Leiden(self.resolution, random_state=0).fit_predict(
                data.obsp["connectivities"]
            )
            return data.obs["leiden"].to_numpy()

    data, truth = cells(3)
    assert ari(truth, tuned(LikeScanpy(), {"resolution": [1e-3, 0.01, 1]}, data).labels_) == 1
    assert data.obs.columns.empty


@pytest.mark.parametrize(
    ("estimator", "X"),
    [
        (KMeans(), RNG.random((300, 3))),
        (Oracle(), np.array(list("abc"))[RNG.integers(3, size=(160, 6))]),
        (RegularizedSpectral(), make_planted_partition(200, 2, 0.05, 0.05, random_state=0).X),
    ],
)
def test_data_without_clusters_gets_a_warning(estimator, X):
    assert messages(lambda: tuned(estimator, COUNTS, X)).startswith("the data shows no clear clusters")


def test_a_clusterer_that_cannot_fit_the_data_gets_a_warning():
    rings, _ = make_circles(300, noise=0.04, factor=0.4, random_state=0)
    assert "agrees well with the ensemble, which favours 2" in messages(
        lambda: tuned(KMeans(), COUNTS, rings)
    )


def test_each_numeric_key_is_checked_for_the_end_of_the_grid():
    grid = {
        "eps": [1, 1.3, 1.6],
        "min_samples": [4, 8, 16],
        "algorithm": ["brute"],
        "leaf_size": [10, 20, 30],
    }
    said = messages(lambda: tuned(DBSCAN(), grid, BLOBS))
    assert (
        "best eps, 1.6, lies at an end" in said and "best min_samples, 4," in said and "leaf_size" not in said
    )
    assert tuned(KMeans(), COUNTS, BLOBS[TRUTH < 2]).n_clusters_ == 2  # there is no going below 2


def test_the_papers_trace_says_when_it_cuts_through_dense_regions():
    rings, _ = make_circles(300, noise=0.04, factor=0.4, random_state=0)
    grid = {"linkage": ["ward", "average", "single"]}
    with pytest.warns(match="cut through dense regions.*similarity='ensemble'"):
        assert MATR(AgglomerativeClustering(2), grid).fit(rings).best_params_ != {"linkage": "single"}
    # Single linkage cuts no fewer edges by splitting off an outlier.
    touching = np.r_[make_blobs(300, centers=[[0, 0], [4, 0]], random_state=0)[0], [[2, 20]]]
    assert MATR(AgglomerativeClustering(2), grid).fit(touching).best_params_ == {"linkage": "ward"}
