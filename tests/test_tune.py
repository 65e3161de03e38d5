import pickle
import subprocess
import sys

import numpy as np
import pytest
from hydra.utils import instantiate
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.datasets import make_blobs, make_circles
from sklearn.exceptions import FitFailedWarning
from sklearn.metrics import adjusted_rand_score, silhouette_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from matr import MATR, MATRCV, clusterers

X, TRUTH = make_blobs(90, centers=[[0, 0], [10, 0], [0, 10]], random_state=0)


def test_the_score_is_minus_twice_the_inertia():
    search = MATR(KMeans(3), {"init": ["k-means++"]}, random_state=0).fit(X)
    assert search.best_score_ == pytest.approx(-2 * search.best_estimator_.inertia_)


def test_several_grids_and_estimators_and_ties_go_first():
    grids = [
        {"estimator": [SpectralClustering()], "gamma": [0.1, 1.0], "assign_labels": ["kmeans", "cluster_qr"]},
        {"estimator": [KMeans(), AgglomerativeClustering()]},
    ]
    search = MATR(None, grids, n_clusters=3, random_state=0).fit(X)
    assert len(search.results_) == 6 and search.best_index_ == 0 and search.results_.chosen.sum() == 1
    assert adjusted_rand_score(TRUTH, search.labels_) == 1
    assert not hasattr(grids[1]["estimator"][0], "labels_")


def test_the_neighbour_similarity_prefers_rings_and_the_papers_does_not():
    rings, truth = make_circles(300, noise=0.04, factor=0.4, random_state=0)
    grid = {"linkage": ["ward", "single"]}
    assert MATR(AgglomerativeClustering(2), grid).fit(rings).best_params_ == {"linkage": "ward"}
    assert (
        adjusted_rand_score(
            truth, MATR(AgglomerativeClustering(2), grid, similarity="neighbors").fit_predict(rings)
        )
        == 1
    )


def test_precomputed_distances_score_as_the_points_do():
    on_distances = MATR(AgglomerativeClustering(3, metric="precomputed", linkage="average"), {}).fit(
        cdist(X, X)
    )
    assert on_distances.best_score_ == pytest.approx(MATR(AgglomerativeClustering(3), {}).fit(X).best_score_)


@pytest.mark.xdist_group("joblib")  # its worker processes then start only once
def test_pipelines_clones_pickles_and_jobs():
    inner = make_pipeline(StandardScaler(), KMeans(n_init=1))
    search = MATR(inner, {"kmeans__init": ["random", "k-means++"]}, n_clusters=3, random_state=0).fit(X)
    assert np.array_equal(pickle.loads(pickle.dumps(search)).labels_, search.labels_)
    assert clone(search).set_params(n_jobs=2).fit(X).results_.equals(search.results_)
    assert adjusted_rand_score(TRUTH, make_pipeline(StandardScaler(), search).fit_predict(X)) == 1


@pytest.mark.parametrize(
    ("estimator", "grid"), [(KMeans(), {"n_clusters": [2, 3, 4]}), (DBSCAN(), {"eps": [3, 30]})]
)
def test_the_papers_trace_never_compares_sizes(estimator, grid):
    with pytest.raises(ValueError, match="pass n_clusters.*similarity='ensemble'"):
        MATR(estimator, grid, similarity="sqeuclidean").fit(X)
    default, named = (
        MATR(estimator, grid, similarity=name, random_state=0).fit(X) for name in ("auto", "ensemble")
    )
    assert default.results_.equals(named.results_) and adjusted_rand_score(TRUTH, default.labels_) == 1


def test_irregular_candidates_are_shown_and_lose():
    with pytest.warns(FitFailedWarning, match="1 of 4"):
        search = MATR(DBSCAN(), {"eps": [-1, 30, 0.9, 3]}, n_clusters=3).fit(X)
    assert [status[:7] for status in search.results_.status] == ["failed:", "too few", "noise", "ok"]
    assert search.best_params_ == {"eps": 3}
    with pytest.warns(UserWarning, match="no candidate split all the data into 4"):
        assert MATR(DBSCAN(), {"eps": [30, 3]}, n_clusters=4).fit(X).n_clusters_ == 3


def scripted(*scores):
    remaining = iter(scores)
    grid = {"max_iter": [10 + at for at in range(len(scores))]}
    return MATR(KMeans(3), grid, criterion=lambda X, labels: next(remaining), random_state=0)


def test_undefined_scores_never_win():
    assert scripted(-np.inf, -5, -np.inf).fit(X).best_index_ == 1
    with pytest.warns(FitFailedWarning, match="2 of 3.*the score is NaN"):
        assert scripted(np.nan, -5, np.nan).fit(X).best_index_ == 1
    with pytest.raises(ValueError, match="the score is NaN"):
        scripted(np.nan, -np.inf).fit(X)
    with pytest.raises(ValueError, match="every candidate has the score -inf"):
        scripted(-np.inf, -np.inf).fit(X)


def test_a_criterion_compares_sizes_and_may_fail():
    search = MATR(KMeans(), {"n_clusters": range(1, 6)}, criterion=silhouette_score, random_state=0)
    with pytest.warns(FitFailedWarning, match="1 of 5"):
        assert search.fit(X).n_clusters_ == 3
    with pytest.warns(UserWarning, match="largest candidate"):
        search.set_params(param_grid={"n_clusters": [2, 3]}).fit(X)


def test_a_criterion_gets_labels_and_needs_no_similarity():
    shapes, A = [], np.kron(np.eye(2), np.ones((5, 5)))
    search = MATR(clusterers.SPACL(), {}, similarity=lambda A: 1 / 0)
    search.set_params(criterion=lambda A, labels: shapes.append(labels.shape) or 0).fit(A)
    assert shapes == [(10,)]


@pytest.mark.parametrize(
    ("grid", "options"),
    [
        ({"estimator": [clusterers.SDP1(), KMeans()]}, {"n_clusters": 3}),
        ({"n_clusters": [1000, 3]}, {"similarity": "consensus"}),
        ({"n_neighbors": [-1, 10]}, {"n_clusters": 3}),
    ],
)
def test_one_candidate_that_cannot_be_prepared_is_left_out(grid, options):
    with pytest.warns(FitFailedWarning, match="1 of 2"):
        search = MATR(clusterers.NeighborSpectral(), grid, random_state=0, **options).fit(X)
    assert adjusted_rand_score(TRUTH, search.labels_) == 1


def test_n_clusters_picks_among_thresholds():
    search = MATR(AgglomerativeClustering(), {"distance_threshold": [1, 20, 500]}, n_clusters=3).fit(X)
    assert search.results_.status.tolist() == ["too many clusters", "ok", "too few clusters"]


def test_import_is_light():
    code = "import sys, matr; matr.MATRCV, matr.sdp, matr.cluster_graph; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sklearn" in loaded and not {"hydra", "snakemake", "cvxpy", "matplotlib"} & set(loaded)


NOT_SQUARE = "passes a table of points, ignoring the pairwise tag"
ON_GRAPHS = {"check_clustering": NOT_SQUARE}
ESTIMATORS = [
    (MATR(KMeans(2, n_init=2), {"max_iter": [5, 50]}, n_clusters=2), {}),
    (MATR(AgglomerativeClustering(linkage="average")), {}),
    (MATRCV(clusterers.SPACL(), (1, 2), n_splits=1), ON_GRAPHS),
    (clusterers.GaussianSpectral(), {}),
    (clusterers.NeighborSpectral(), {}),
    (clusterers.SDP1(tol=0.1), ON_GRAPHS),
    (clusterers.SDP2(tol=0.1), ON_GRAPHS),
    (clusterers.SDP2Penalized(tol=0.1), ON_GRAPHS),
    (clusterers.SPACL(), ON_GRAPHS),
    (clusterers.MixedSCORE(), ON_GRAPHS),
    (clusterers.Leiden(), ON_GRAPHS),
    (MATR(KMeans(n_init=2), {"n_clusters": [2, 3]}, similarity="consensus"), {}),
    (clusterers.RegularizedSpectral(), ON_GRAPHS),
    (MATR(clusterers.RegularizedSpectral(), {"refine": [False, True]}), ON_GRAPHS),
    (MATRCV(clusterers.RegularizedSpectral(), (1, 2), n_splits=1), ON_GRAPHS),
    (MATRCV(KMeans(), (1, 2, 3), n_splits=2), {}),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("estimator", "exceptions"), ESTIMATORS, ids=[type(e).__name__ for e, _ in ESTIMATORS]
)
def test_scikit_learns_own_checks(estimator, exceptions):
    results = check_estimator(estimator, expected_failed_checks=exceptions, on_fail=None, on_skip=None)
    assert {r["check_name"]: str(r["exception"])[:200] for r in results if r["status"] == "failed"} == {}


@pytest.mark.parametrize("name", [name for name in clusterers.__all__ if name[0].isupper()])
def test_hydra_passes_our_estimators_on_as_they_are(name):
    inner = MATR(getattr(clusterers, name)())
    built = instantiate(
        {"_target_": "matr.MATRCV"}, estimator=inner, param_grid={"estimator": [inner.estimator]}
    )
    assert type(built.estimator) is MATR and type(built.param_grid["estimator"][0]).__name__ == name
