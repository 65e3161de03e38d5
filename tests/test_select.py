import numpy as np
import pytest
from sklearn.cluster import SpectralClustering
from sklearn.metrics import adjusted_rand_score

from matr import MATR, MATRCV, gaps
from matr.clusterers import SDP1, SDP2, SPACL, SDP2Penalized, penalty_grid
from matr.datasets import make_mmsb, make_sbm
from matr.splits import assign_by_density, regress_memberships

GRAPH = make_sbm([30, 30, 30], 0.03 + 0.8 * np.eye(3), random_state=0)


@pytest.mark.filterwarnings("ignore:no candidate split", "ignore:Graph is not fully connected")
@pytest.mark.parametrize(
    "selector",
    [
        MATRCV(SDP2(), range(1, 6)),
        MATRCV(SDP2(), range(1, 6), similarity=GRAPH.X),
        MATRCV(SpectralClustering(affinity="precomputed"), range(1, 6)),
        MATRCV(MATR(SDP1(), {"lam": [0.01, 0.4]}), range(1, 5), n_splits=3),
        MATRCV(SDP2Penalized(), param_grid={"lam": penalty_grid(GRAPH.X, 8)}, n_splits=3),
    ],
    ids=["sdp2", "own similarity", "scikit-learn", "nested", "penalized"],
)
def test_finds_three_blocks(selector):
    selector.set_params(random_state=0).fit(GRAPH.X)
    assert selector.n_clusters_ == 3
    assert adjusted_rand_score(GRAPH.labels, selector.labels_) == 1


def test_finds_mixed_memberships():
    graph = make_mmsb(600, 4, 1, 0.1, 0.4, random_state=0).X
    selector = MATRCV(SPACL(), range(1, 9), random_state=0).fit(graph)
    assert selector.best_estimator_.memberships_.shape == (600, 4)


def test_n_jobs_changes_nothing():
    one, two = (MATRCV(SDP2(), range(1, 4), n_jobs=n, random_state=0).fit(GRAPH.X) for n in (1, 2))
    assert one.results_.equals(two.results_)


def test_the_sbm_gap_by_hand():
    sizes, scores = np.arange(1, 6), np.array([10, 15.9, 16.1, 20, 19])  # Δ = √(4 · 4) = 4
    assert gaps.sbm_gap(sizes, scores, np.exp(4), 0, scale=1) == 3
    assert gaps.sbm_gap(sizes, scores, np.exp(4), 0, scale=0.5) == 4


@pytest.mark.parametrize(
    ("scores", "expected"),
    [([0, 30, 60, 61], 3), ([0, 1, 2, 3], 4), ([5, 5, 5, 5], 1), ([9, 1, 1, 1], 1), ([0, 90, 91, 92], 2)],
)
def test_the_halving_gap_by_hand(scores, expected):
    # log n = 1 and nρ = 1, so the gap starts at the scale: 100, 50, 25, ...
    scores = np.array(scores, float)
    assert gaps.mmsb_gap(np.arange(1, 5), scores, np.e, 1 / np.e, scale=100) == expected


def test_assignment_is_by_density_and_ignores_the_numbering():
    labels = np.array([0, 0, 0, 0, 1])
    assert assign_by_density(np.array([[1, 1, 1, 0, 1.0]]), labels, np.random.RandomState(0)) == [1]
    tied, swapped = (
        assign_by_density(np.zeros((200, 5)), z, np.random.RandomState(0)) for z in (labels, 1 - labels)
    )
    assert 70 < tied.sum() < 130 and np.array_equal(tied, 1 - swapped)


def test_regression_recovers_noiseless_memberships():
    rng = np.random.default_rng(0)
    train, test, B = rng.dirichlet([1, 1], 20), rng.dirichlet([1, 1], 5), np.array([[0.2, 0.7], [0.7, 0.4]])
    assert np.allclose(regress_memberships(test @ B @ train.T, train, B), test)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"train_size": 1}, "train_size"), ({"gap": "wide"}, "gap must"), ({"n_clusters": []}, "no candidate")],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        MATRCV(SDP2(), **options).fit(GRAPH.X)
