"""Mixed-SCORE, and the model that it fits."""

import numpy as np
import pytest
from scipy import linalg
from sklearn.metrics import adjusted_rand_score

from matr import MATRCV
from matr.clusterers import SPACL, MixedSCORE
from matr.datasets import Dataset, make_dcmm
from matr.experiments.outcome import fitted_outcome
from matr.experiments.recipes.measures import membership_error


def test_the_dcmm_has_the_stated_edge_probabilities():
    data = make_dcmm(1500, 3, 1, 0.2, 0.05, mixed=0.5, random_state=0)
    scaled, A = data.memberships * data.parameters["weights"][:, None], data.X.toarray()
    P = 1 - np.exp(-scaled @ data.parameters["B"] @ scaled.T)
    pairs = np.triu_indices(len(P), 1)
    for part in np.array_split(P[pairs].argsort(), 5):
        expected = P[pairs][part].sum()
        assert abs(A[pairs][part].sum() - expected) < 4 * expected**0.5
    assert (A == A.T).all() and set(A.flat) == {0, 1} and not A.trace()
    assert np.mean(data.memberships.max(axis=1) == 1) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("B", [[[1, 0.2, 0.1], [0.2, 1, 0.4], [0.1, 0.4, 1]], np.eye(3)])
def test_the_memberships_are_exact_without_noise(B):
    theta = np.repeat([*np.eye(3), [0.5, 0.5, 0], [0.2, 0.3, 0.5]], [30, 20, 10, 10, 10], axis=0)
    scaled = theta * np.random.default_rng(0).uniform(0.1, 1, (len(theta), 1))
    P = scaled @ B @ scaled.T
    truth = Dataset(P, theta.argmax(axis=1), 3, memberships=theta)
    assert membership_error(truth, fitted_outcome(MixedSCORE(3, random_state=0), P)) < 1e-6


def test_components_are_clusters_and_an_isolated_node_belongs_to_all():
    A = linalg.block_diag(1 - np.eye(8), 1 - np.eye(5), [[0]])
    memberships = MixedSCORE(2, random_state=0).fit(A).memberships_.round(6)
    assert sorted(map(tuple, memberships[[0, 8, 13]])) == [(0, 1), (0.5, 0.5), (1, 0)]


def test_it_beats_spacl_on_uneven_degrees():
    graphs = [make_dcmm(1000, 3, 1, 0.1, 0.15, tail=2.5, random_state=seed) for seed in range(3)]
    ours, theirs = (
        np.mean([membership_error(data, fitted_outcome(estimator, data.X)) for data in graphs])
        for estimator in (MixedSCORE(3, random_state=0), SPACL(3))
    )
    assert ours < 0.85 * theirs


def test_it_can_be_cross_validated():
    X = make_dcmm(600, 3, 1, 0.1, 0.4, random_state=0).X
    search = MATRCV(MixedSCORE(), range(1, 6), split="edges", similarity="modularity", random_state=0).fit(X)
    assert search.memberships_.shape == (600, 3)


@pytest.mark.parametrize(("size", "n_clusters"), [(2, 3), (10, 3), (10, 4), (30, 4)])
def test_a_small_component_leaves_the_large_one_alone(size, n_clusters):
    A = make_dcmm(600, 3, 1, 0.1, 0.3, random_state=1).X.toarray()
    alone = MixedSCORE(3, random_state=0).fit_predict(A)
    beside = MixedSCORE(n_clusters, random_state=0).fit_predict(linalg.block_diag(A, 1 - np.eye(size)))
    assert adjusted_rand_score(alone, beside[:600]) > 0.9
