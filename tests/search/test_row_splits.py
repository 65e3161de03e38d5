"""MATR-CV on the rows of a table."""

import numpy as np
import pytest
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.mixture import GaussianMixture

from matr import MATRCV
from matr._utils.warnings import LargestCandidateWarning, OneClusterWarning

pytestmark = pytest.mark.filterwarnings("error::matr._utils.warnings.SearchWarning")

RNG = np.random.default_rng(0)
X, TRUTH = make_blobs(200, centers=8 * np.eye(4), random_state=0)
UNIMODAL = {
    "one column": RNG.normal(size=(200, 1)),
    "plane": RNG.normal(size=(400, 2)),
    "wide": RNG.normal(size=(80, 120)),
    "correlated": RNG.normal(size=(300, 4)) @ RNG.normal(size=(4, 4)),
    "uniform": RNG.random((300, 2)),
    "duplicates": RNG.normal(size=(150, 3))[RNG.integers(150, size=200)],
    "skewed": RNG.lognormal(size=(300, 3)),
    "counts": RNG.poisson(3, (400, 2)),
}


def count(data, estimator=None, sizes=range(1, 9)):
    return MATRCV(estimator or KMeans(), sizes, random_state=0).fit(data).n_clusters_


@pytest.mark.parametrize("estimator", [KMeans(), GaussianMixture(), AgglomerativeClustering()])
def test_any_clusterer_of_rows(estimator):
    selector = MATRCV(estimator, random_state=0).fit(X)
    assert ari(TRUTH, selector.labels_) == 1 and selector.agreement_ > 0.5
    results = selector.results_
    assert results.n_clusters.max() == 14 and np.allclose(
        results.score, results.modularity * results.stability**2
    )


@pytest.mark.parametrize("name", UNIMODAL)
def test_unimodal_rows_are_one_cluster(name):
    assert count(UNIMODAL[name]) == 1


def test_long_clusters_are_not_cut_although_the_cuts_are_stable():
    rows = np.random.default_rng(0).normal(size=(1000, 2)) * [4, 1] + np.repeat(
        [[0, 0], [0, 30]], 500, axis=0
    )
    selector = MATRCV(KMeans(), range(1, 7), random_state=0).fit(rows)
    assert selector.results_.groupby("n_clusters").score.mean().idxmax() > selector.n_clusters_ == 2


@pytest.mark.filterwarnings("ignore:Number of distinct clusters")
def test_duplicates_and_few_rows():
    assert count(np.repeat(X[:60], 5, axis=0)) == 4
    assert count(np.repeat(5 * np.eye(3), 20, axis=0)) == 3
    assert count(np.ones((30, 2))) == 1
    assert count(X[:36], sizes=range(1, 21)) == 4
    with pytest.warns(match="2 distinct rows are too few"):
        assert count(X[:2]) == 1


def test_a_range_that_misses_the_answer():
    with pytest.warns(LargestCandidateWarning):
        assert count(X, sizes=range(1, 4)) == 3
    with pytest.warns(OneClusterWarning, match="1 is not among"):
        count(UNIMODAL["plane"], sizes=range(2, 6))


@pytest.mark.xdist_group("joblib")  # its worker processes then start only once
def test_n_jobs_changes_nothing():
    one, two = (MATRCV(KMeans(), range(1, 6), n_jobs=n, random_state=0).fit(X) for n in (1, 2))
    assert one.results_.equals(two.results_)


@pytest.mark.parametrize(
    "options", [{"split": "edges"}, {"gap": "sbm"}, {"similarity": "two_hop"}, {"n_splits": 1}]
)
def test_options_that_rows_cannot_use_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        MATRCV(KMeans(), **options).fit(X)
