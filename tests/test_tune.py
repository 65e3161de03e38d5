import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.datasets import make_blobs, make_circles
from sklearn.exceptions import FitFailedWarning
from sklearn.metrics import adjusted_rand_score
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


def test_pipelines_clones_pickles_and_jobs():
    inner = make_pipeline(StandardScaler(), KMeans(n_init=1))
    search = MATR(inner, {"kmeans__init": ["random", "k-means++"]}, n_clusters=3, random_state=0).fit(X)
    assert np.array_equal(pickle.loads(pickle.dumps(search)).labels_, search.labels_)
    assert clone(search).set_params(n_jobs=2).fit(X).results_.equals(search.results_)
    assert adjusted_rand_score(TRUTH, make_pipeline(StandardScaler(), search).fit_predict(X)) == 1


def test_sizes_are_never_compared_silently():
    with pytest.raises(ValueError, match="use MATRCV"):
        MATR(KMeans(), {"n_clusters": [2, 3]}).fit(X)
    with pytest.raises(ValueError, match="pass n_clusters"):
        MATR(DBSCAN(), {"eps": [3, 30]}).fit(X)


def test_irregular_candidates_are_shown_and_lose():
    with pytest.warns(FitFailedWarning, match="1 of 4"):
        search = MATR(DBSCAN(), {"eps": [-1, 30, 0.9, 3]}, n_clusters=3).fit(X)
    assert [status[:7] for status in search.results_.status] == ["failed:", "too few", "noise", "ok"]
    assert search.best_params_ == {"eps": 3}
    with pytest.warns(UserWarning, match="no candidate split all the data into 4"):
        assert MATR(DBSCAN(), {"eps": [30, 3]}, n_clusters=4).fit(X).n_clusters_ == 3


def test_import_is_light():
    code = "import sys, matr; matr.MATRCV, matr.sdp, matr.cluster_graph; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sklearn" in loaded and not {"hydra", "snakemake", "cvxpy", "matplotlib"} & set(loaded)


NOT_SQUARE = "passes a table of points, ignoring the pairwise tag"
ON_GRAPHS = {"check_clustering": NOT_SQUARE}
ESTIMATORS = [
    (MATR(KMeans(2, n_init=2), {"max_iter": [5, 50]}, n_clusters=2), {}),
    (MATRCV(clusterers.SPACL(), (1, 2), n_splits=1), ON_GRAPHS),
    (clusterers.GaussianSpectral(), {}),
    (clusterers.NeighborSpectral(), {}),
    (clusterers.SDP1(tol=0.1), ON_GRAPHS),
    (clusterers.SDP2(tol=0.1), ON_GRAPHS),
    (clusterers.SDP2Penalized(tol=0.1), ON_GRAPHS),
    (clusterers.SPACL(), ON_GRAPHS),
    (clusterers.Leiden(), ON_GRAPHS),
    (MATR(KMeans(n_init=2), {"n_clusters": [2, 3]}, similarity="consensus"), {}),
    (clusterers.RegularizedSpectral(), ON_GRAPHS),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("estimator", "exceptions"), ESTIMATORS, ids=[type(e).__name__ for e, _ in ESTIMATORS]
)
def test_scikit_learns_own_checks(estimator, exceptions):
    results = check_estimator(estimator, expected_failed_checks=exceptions, on_fail=None, on_skip=None)
    assert {r["check_name"]: str(r["exception"])[:200] for r in results if r["status"] == "failed"} == {}
