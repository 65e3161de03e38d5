"""MATR and MATR-CV as scikit-learn meta-estimators."""

import numpy as np
import pytest
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.datasets import make_blobs
from sklearn.exceptions import NotFittedError
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from matr import MATR, MATRCV
from matr.clusterers import SDP1, SPACL, Leiden
from matr.datasets import make_mmsb, make_planted_partition

X, _ = make_blobs(90, centers=[[0, 0], [10, 0], [0, 10]], random_state=0)
MIXED = make_mmsb(300, 3, 0.2, 0.05, 0.8, random_state=0).X


@pytest.mark.parametrize("search", [MATR(GaussianMixture(3), {}), MATRCV(GaussianMixture(), range(1, 5))])
def test_predictions_are_the_best_estimators(search):
    with pytest.raises(NotFittedError):
        search.predict(X)
    search.set_params(random_state=0).fit(X)
    assert np.array_equal(search.predict(X), search.labels_)
    assert np.array_equal(search.predict_proba(X), search.best_estimator_.predict_proba(X))
    assert not hasattr(search, "memberships_")


def test_methods_exist_only_where_they_can_work():
    assert hasattr(MATR(KMeans(), {}), "predict") and not hasattr(MATR(KMeans(), {}), "predict_proba")
    assert not hasattr(MATRCV(KMeans(), refit=False), "predict")
    search = MATR(None, {"estimator": [AgglomerativeClustering(linkage="single"), KMeans()]}, n_clusters=3)
    assert not hasattr(search, "predict")
    assert hasattr(search.set_params(random_state=0).fit(np.random.default_rng(0).random((50, 2))), "predict")


def test_tags_are_those_of_the_estimator():
    on_graphs = get_tags(MATR(None, {"estimator": [Leiden()]})).input_tags
    assert on_graphs.pairwise and on_graphs.positive_only and on_graphs.sparse
    on_rows = get_tags(MATRCV(GaussianMixture())).input_tags
    assert not on_rows.pairwise and not on_rows.sparse


@pytest.mark.parametrize(
    "wrapped", [MATR(SPACL(), {}), make_pipeline(SPACL()), MATR(make_pipeline("passthrough", SPACL()), {})]
)
def test_a_wrapped_soft_clusterer_stays_soft(wrapped):
    plain, nested = (MATRCV(inner, range(1, 6), random_state=0).fit(MIXED) for inner in (SPACL(), wrapped))
    assert nested.n_clusters_ == plain.n_clusters_ > 1 and np.allclose(
        nested.results_.score, plain.results_.score
    )
    assert np.allclose(nested.memberships_, plain.memberships_)
    scores = [MATR(inner, {}, n_clusters=3).fit(MIXED).best_score_ for inner in (SPACL(), wrapped)]
    assert scores[0] == pytest.approx(scores[1])


@pytest.mark.parametrize("search", [MATR(KMeans(3), {}), MATRCV(KMeans(), range(1, 5))])
def test_a_failed_fit_leaves_nothing(search):
    search.set_params(random_state=0).fit(X)
    with pytest.raises(ValueError, match="NaN"):
        search.fit(X * np.nan)
    with pytest.raises(NotFittedError):
        check_is_fitted(search)


def test_a_fit_without_refit_drops_the_earlier_estimator():
    selector = MATRCV(SPACL(), range(1, 5), random_state=0).fit(MIXED).set_params(refit=False).fit(MIXED)
    assert not any(hasattr(selector, name) for name in ("labels_", "memberships_", "best_estimator_"))


def test_two_likely_slips_get_their_own_messages():
    data = make_planted_partition(30, 2, 0.8, 0.1, random_state=0)
    for search in MATR(KMeans(2), {}), MATR(SDP1(2), {}), MATRCV(KMeans()):
        with pytest.raises(TypeError, match=r"pass its \.X"):
            search.fit(data)
    with pytest.raises(ValueError, match="give a grid as param_grid"):
        MATRCV(KMeans(), {"n_clusters": [2, 3]}).fit(data.X)
