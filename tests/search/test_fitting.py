"""How both searches hand the data and the fit parameters to their candidates."""

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClusterMixin, TransformerMixin
from sklearn.cluster import HDBSCAN, Birch, KMeans
from sklearn.compose import make_column_transformer
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.exceptions import UnsetMetadataPassedError
from sklearn.frozen import FrozenEstimator
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from matr import MATR, MATRCV, cluster_points
from matr.clusterers import RegularizedSpectral
from matr.datasets import make_planted_partition
from matr.plot import plot_clusters

X, TRUTH = make_blobs(90, centers=10 * np.eye(3), random_state=0)
WEIGHTS = np.random.default_rng(0).uniform(0.1, 5, 90)


def searches(estimator, prefix=""):
    return [
        MATR(estimator, {f"{prefix}n_clusters": [2, 3, 4]}, random_state=0),
        MATR(estimator, random_state=0),
        MATRCV(estimator, range(1, 5), n_splits=3, random_state=0),
        MATRCV(MATR(estimator, {f"{prefix}n_init": [1, 2]}), range(1, 5), n_splits=3, random_state=0),
    ]


class Counted(TransformerMixin, BaseEstimator):
    sizes = []

    def __init__(self, factor=1):
        self.factor = factor

    def fit(self, X, y=None):
        self.sizes.append(len(X))
        return self

    def transform(self, X):
        return self.factor * X


class Vandal(KMeans):
    def fit_predict(self, X, y=None, sample_weight=None):
        labels = super().fit_predict(X, sample_weight=sample_weight)
        X[:] = sample_weight[:] = 0
        return labels


def centres(search):
    while hasattr(search, "best_estimator_") or hasattr(search, "steps"):
        search = search[-1] if hasattr(search, "steps") else search.best_estimator_
    return np.sort(search.cluster_centers_, axis=0)


def weighted_means(rows):
    return np.sort([np.average(rows[at == TRUTH], 0, WEIGHTS[at == TRUTH]) for at in range(3)], axis=0)


@pytest.mark.parametrize("search", searches(Vandal()))
def test_weights_reach_the_clusterer_and_nothing_is_overwritten(search):
    data, weights = X.copy(), WEIGHTS.copy()
    assert centres(search.fit(data, sample_weight=weights)) == pytest.approx(weighted_means(X))
    assert np.array_equal(data, X) and np.array_equal(weights, WEIGHTS)


def test_steps_and_distances_are_not_overwritten_either():
    data, distances = X.copy(), cdist(X, X)
    MATR(make_pipeline(StandardScaler(copy=False), KMeans(3)), {}).fit(data)
    grid = {"min_cluster_size": [40, 5]}
    assert MATR(HDBSCAN(metric="precomputed", copy=False), grid).fit(distances).n_clusters_ == 3
    assert np.array_equal(data, X) and np.array_equal(distances, cdist(X, X))


@pytest.mark.parametrize("name", ["sample_weight", "kmeans__sample_weight"])
def test_a_parameter_goes_to_the_step_that_it_names_or_else_to_the_clusterer(name):
    params = {name: WEIGHTS, "standardscaler__sample_weight": WEIGHTS}
    scaled = StandardScaler().fit_transform(X, sample_weight=WEIGHTS)
    for search in searches(make_pipeline(StandardScaler(), KMeans()), "kmeans__"):
        assert centres(search.fit(X, **params)) == pytest.approx(weighted_means(scaled))


@sklearn.config_context(enable_metadata_routing=True)
def test_metadata_is_routed_as_requested():
    k_means = KMeans().set_fit_request(sample_weight="counts")
    scaler = StandardScaler().set_fit_request(sample_weight=False)
    expected = weighted_means(StandardScaler().fit_transform(X))
    for search in searches(make_pipeline(scaler, k_means), "kmeans__"):
        assert centres(search.fit(X, counts=WEIGHTS)) == pytest.approx(expected)
    for search in searches(k_means):
        pipeline = make_pipeline(scaler, search)
        pipeline.fit_predict(X, counts=WEIGHTS)
        assert centres(pipeline) == pytest.approx(expected)
    with pytest.raises(UnsetMetadataPassedError):
        MATR(KMeans(3), {}).fit(X, sample_weight=WEIGHTS)


def test_parameters_with_an_entry_for_each_node_follow_the_splits():
    network = make_planted_partition(60, 3, 0.8, 0.02, random_state=0)

    class Told(ClusterMixin, BaseEstimator):
        def __init__(self, n_clusters=2):
            self.n_clusters = n_clusters

        def fit(self, X, y=None, labels=None, note=None):
            assert len(labels) == X.shape[0] and note == ["kept", "whole"]
            self.labels_ = np.minimum(labels, self.n_clusters - 1)
            return self

    for split in "nodes", "edges":
        search = MATRCV(Told(), range(1, 5), split=split, random_state=0)
        assert search.fit(network.X, labels=list(network.labels), note=["kept", "whole"]).n_clusters_ == 3


def test_a_parameter_that_the_clusterer_lacks_is_named():
    with pytest.raises(TypeError, match="sample_weight"):
        MATR(RegularizedSpectral(), {}).fit(np.ones((9, 9)), sample_weight=np.ones(9))


def test_shared_preprocessing_is_fitted_once_for_each_split():
    expected = [[90], [90], [90, 45, 45, 45], [90, 45, 45, 45]]
    pipeline = make_pipeline(StandardScaler(), make_pipeline(Counted(), KMeans()))
    for search, sizes in zip(searches(pipeline, "pipeline__kmeans__"), expected, strict=True):
        Counted.sizes.clear()
        assert np.array_equal(search.fit(X).predict(X), search.labels_) and Counted.sizes == sizes
    Counted.sizes.clear()
    grid = {"counted__factor": [1, 2], "kmeans__n_clusters": [2, 3, 4]}
    MATR(make_pipeline(Counted(), KMeans()), grid, random_state=0).fit(X)
    assert Counted.sizes == [90, 90]


def test_a_pipeline_with_a_cache_uses_it(tmp_path):
    pipeline = make_pipeline(StandardScaler(), KMeans(), memory=str(tmp_path))
    assert MATR(pipeline, random_state=0).fit(X).n_clusters_ == 3 and list(tmp_path.rglob("output.pkl"))


@pytest.mark.filterwarnings("ignore:the grid changes the preprocessing")
def test_frozen_steps_stay_as_they_were_fitted():
    useful, other = (FrozenEstimator(PCA(2).fit(rows)) for rows in (X, X[TRUTH == 0]))
    pipeline = make_pipeline(useful, KMeans())
    for search in searches(pipeline, "kmeans__"):
        assert ari(TRUTH, search.fit_predict(X)) == 1
        assert centres(search) == pytest.approx(
            np.sort(pd.DataFrame(useful.transform(X)).groupby(TRUTH).mean(), axis=0)
        )
    scores = iter([0, 0, 0, 1])
    search = MATR(pipeline, {"frozenestimator": [other, useful], "kmeans__n_init": [2, 3]}, n_clusters=3)
    assert search.set_params(criterion=lambda X, labels: next(scores)).fit(X).best_estimator_[0] is useful


def test_nested_estimators():
    birch = Birch(n_clusters=KMeans())
    assert (
        MATR(birch, {"threshold": [0.5, 1]}, n_clusters=3).fit(X).best_estimator_.n_clusters.n_clusters == 3
    )
    assert MATRCV(birch, range(1, 6), random_state=0).fit(X).n_clusters_ == 3
    inner = MATRCV(KMeans(), range(1, 5), n_splits=2)
    assert MATR(inner, {"estimator__n_init": [1, 2]}, random_state=0).fit(X).n_clusters_ == 3
    assert (
        MATR(None, {"estimator": [MATR(KMeans()), MATR(HDBSCAN(copy=True))]}, random_state=0)
        .fit(X)
        .n_clusters_
        == 3
    )


@pytest.mark.xdist_group("joblib")  # its worker processes then start only once
@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_workers_keep_scikit_learns_config(backend):
    table = pd.DataFrame(X, columns=list("uvw"))
    pipeline = make_pipeline(
        StandardScaler(), make_column_transformer(("passthrough", ["u", "v"])), KMeans(3)
    )
    grid = {"standardscaler__with_mean": [True, False]}
    with sklearn.config_context(transform_output="pandas"), joblib.parallel_config(backend=backend):
        for search in MATR(pipeline, grid, similarity="ensemble"), MATRCV(pipeline, range(1, 5)):
            assert ari(TRUTH, search.set_params(n_jobs=2, random_state=0).fit_predict(table)) == 1


@sklearn.config_context(transform_output="pandas")
def test_pandas_output_does_not_reach_our_own_arrays():
    wide, truth = make_blobs(80, centers=3, n_features=70, random_state=0)
    with_words = pd.DataFrame(wide[:, :3]).rename(columns=str).assign(kind=np.array(list("abc"))[truth])
    for table in wide, with_words:
        result = cluster_points(table)
        assert (
            ari(truth, result.predict(table)) == 1 and plot_clusters(result, Figure().subplots()).has_data()
        )
    for search in MATR(GaussianMixture(covariance_type="diag")), MATRCV(KMeans(), range(1, 5)):
        assert ari(truth, search.set_params(random_state=0).fit_predict(wide)) == 1


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (MATR(KMeans), "estimator must be a clusterer such as KMeans"),
        (MATR(KMeans(), [2, 3]), "param_grid must be a dict"),
        (MATR(KMeans(), similarity="cosine"), "similarity must be one of 'auto', 'ensemble'"),
        (MATR(KMeans(), criterion="silhouette"), "criterion must be a function"),
        (MATR(KMeans(), n_clusters=0), "n_clusters must be a whole number from 1 up or None, not 0"),
        (MATR(KMeans(), n_jobs=0), "n_jobs must be a whole number other than 0"),
        (MATR(KMeans(), random_state=-1), "random_state must be a whole number from 0"),
        (MATR(KMeans(), verbose="yes"), "verbose must be True or False"),
        (MATRCV(KMeans(), [2, 2.5]), "n_clusters must be whole numbers from 1 up"),
        (MATRCV(KMeans(), similarity="ensemble"), "similarity must be one of"),
        (MATRCV(KMeans(), split="rows"), "split must be one of 'nodes', 'edges'"),
        (MATRCV(KMeans(), train_size="half"), "train_size must be a number between 0 and 1"),
        (MATRCV(KMeans(), n_splits=2.5), "n_splits must be a whole number from 1 up, not 2.5"),
        (MATRCV(KMeans(), gap=1), "gap must be one of"),
        (MATRCV(KMeans(), gap_scale=np.nan), "gap_scale must be finite and at least 0"),
        (MATRCV(KMeans(), refit=None), "refit must be True or False"),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else type(value).__name__,
)
def test_a_wrong_parameter_is_named_with_its_range(search, message):
    with pytest.raises(ValueError, match=message):
        search.fit(X)
