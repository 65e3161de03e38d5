"""Pipelines and distances are scored in the space that the clusterer sees."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.datasets import make_blobs
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.impute import SimpleImputer
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import silhouette_score
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder, StandardScaler, scale

from matr import MATR, MATRCV, trace_score
from matr._utils.warnings import LargestCandidateWarning, PreprocessingWarning
from matr.clusterers import RegularizedSpectral
from matr.similarity import negative_squares

pytestmark = pytest.mark.filterwarnings(
    "error::matr._utils.warnings.SearchWarning", "ignore:Graph is not fully"
)

X, TRUTH = make_blobs(120, centers=8 * np.repeat(np.eye(3), 2, axis=1), random_state=0)
LOUD = np.c_[X, 1e4 * np.random.default_rng(0).normal(size=120)]
TEXTS = [
    " ".join(f"w{c}x{j}" for j in np.random.default_rng(i).integers(9, size=12)) for i, c in enumerate(TRUTH)
]
FRAME = pd.DataFrame(
    {"size": X[:, 0], "kind": np.array(list("abc"))[TRUTH], "text": TEXTS}, np.arange(120)[::-1]
)
FRAME.iloc[::9, 0] = np.nan
COLUMNS = make_column_transformer(
    (make_pipeline(SimpleImputer(), StandardScaler()), make_column_selector(dtype_include="number")),
    (OneHotEncoder(), ["kind"]),
    (TfidfVectorizer(), "text"),
)
PIPELINES = {
    "nested": (
        make_pipeline(make_pipeline(SimpleImputer()), make_pipeline(StandardScaler(), KMeans())),
        LOUD,
    ),
    "columns": (make_pipeline(COLUMNS, KMeans()), FRAME),
    "texts": (make_pipeline(TfidfVectorizer(), KMeans()), TEXTS),
    "lambda": (make_pipeline(FunctionTransformer(lambda X: scale(X)), KMeans()), LOUD.tolist()),
    "kernel": (make_pipeline(StandardScaler(), FunctionTransformer(rbf_kernel), RegularizedSpectral()), LOUD),
    "directed graph": (
        make_pipeline(
            # With the default of 5 neighbours, scikit-learn 1.7's spectral clustering misses the blobs.
            KNeighborsTransformer(n_neighbors=12, mode="connectivity"),
            SpectralClustering(affinity="precomputed"),
        ),
        X,
    ),
    "sparse distances": (
        make_pipeline(
            KNeighborsTransformer(n_neighbors=12),
            SpectralClustering(affinity="precomputed_nearest_neighbors"),
        ),
        X,
    ),
}


@pytest.mark.filterwarnings("ignore:Array is not symmetric")
@pytest.mark.parametrize(("pipeline", "data"), PIPELINES.values(), ids=PIPELINES)
def test_both_searches_take_any_pipeline(pipeline, data):
    for similarity in "auto", "neighbors", "consensus":
        search = MATR(pipeline, [{}, {}], similarity=similarity, n_clusters=3, random_state=0)
        assert ari(TRUTH, search.fit_predict(data)) == 1
    assert ari(TRUTH, MATRCV(pipeline, range(1, 6), random_state=0).fit_predict(data)) == 1


@pytest.mark.parametrize(
    ("estimator", "grid"),
    [
        (make_pipeline(StandardScaler(), KMeans()), {"standardscaler": ["passthrough", StandardScaler()]}),
        (None, {"estimator": [KMeans(), make_pipeline(StandardScaler(), KMeans())]}),
    ],
)
def test_a_changed_preprocessing_is_scored_in_one_space_with_a_warning(estimator, grid):
    with pytest.warns(PreprocessingWarning, match=r"after StandardScaler\(\)"):
        search = MATR(estimator, grid, n_clusters=3, random_state=0).fit(LOUD)
    assert search.best_index_ == 1
    assert search.best_score_ == pytest.approx(-2 * search.best_estimator_[-1].inertia_)


def test_a_placeholder_that_cannot_take_the_data_gives_way():
    pipeline = Pipeline([("fill", "passthrough"), ("cluster", "passthrough")])
    grid = {"fill": [SimpleImputer(), SimpleImputer(strategy="median")], "cluster": [KMeans()]}
    with pytest.warns(PreprocessingWarning, match="after SimpleImputer"):
        search = MATR(pipeline, grid, n_clusters=3, random_state=0).fit(np.c_[X, FRAME["size"]])
    assert ari(TRUTH, search.labels_) == 1


def test_a_criterion_gets_the_preprocessed_rows():
    pipeline, grid = make_pipeline(TfidfVectorizer(), KMeans()), {"kmeans__n_clusters": [2, 3, 4]}
    assert MATR(pipeline, grid, criterion=silhouette_score, random_state=0).fit(TEXTS).n_clusters_ == 3


def test_a_network_is_scored_as_the_pipeline_passes_it_on():
    to_kernel = FunctionTransformer(lambda D: np.exp(-(D**2) / 100))
    selector = MATRCV(make_pipeline(to_kernel, RegularizedSpectral()), range(1, 6), random_state=0)
    assert selector.fit(cdist(X, X)).n_clusters_ == 3


def test_pairs_that_sparse_distances_leave_out_are_far():
    near = kneighbors_graph(X, 10, mode="distance")
    similarity = negative_squares(near)
    assert trace_score(similarity, TRUTH) > trace_score(similarity, np.arange(120) % 3)
    assert trace_score(similarity, np.eye(3)[TRUTH]) == pytest.approx(trace_score(similarity, TRUTH))
    whole = cdist(X, X)
    assert trace_score(negative_squares(sparse.csr_array(whole)), TRUTH) == pytest.approx(
        trace_score(-(whole**2), TRUTH)
    )


@pytest.mark.parametrize(
    "D", [cdist(X, X), kneighbors_graph(X, 35, mode="distance")], ids=["dense", "sparse"]
)
def test_distances_in_both_searches(D):
    spectral = SpectralClustering(affinity="precomputed_nearest_neighbors", n_neighbors=8)
    for similarity in "auto", "neighbors":
        search = MATR(spectral, {"n_neighbors": [1, 10]}, similarity=similarity, n_clusters=3, random_state=0)
        assert ari(TRUTH, search.fit_predict(D)) == 1
    assert MATRCV(spectral, range(1, 6), random_state=0).fit(D).n_clusters_ == 3
    selector = MATRCV(DBSCAN(metric="precomputed"), param_grid={"eps": [0.1, 2.5, 4]}, random_state=0)
    with warnings.catch_warnings(action="ignore", category=LargestCandidateWarning):
        assert ari(TRUTH, selector.fit_predict(D)) == 1


def test_distances_are_not_read_as_links():
    estimator = AgglomerativeClustering(metric="precomputed", linkage="average")
    with pytest.raises(ValueError, match="takes distances"):
        MATR(estimator, {}, similarity="adjacency").fit(cdist(X, X))
    with pytest.raises(ValueError, match="square matrix of distances"):
        MATRCV(estimator).fit(X)
