from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

from matr import MATR, trace_score
from matr.similarity import build_similarity

seeds = st.integers(0, 9999)


def projector(Z):
    Z = np.eye(Z.max() + 1)[Z] if Z.ndim == 1 else Z
    return Z @ np.linalg.pinv(Z.T @ Z) @ Z.T


def symmetric(rng, n):
    entries = rng.normal(size=(n, n))
    return entries + entries.T


@given(seeds, st.sampled_from([np.asarray, sparse.csr_array, sparse.coo_matrix]))
def test_equals_the_dense_formula(seed, container):
    rng = np.random.default_rng(seed)
    S, soft = symmetric(rng, 12), rng.dirichlet(np.ones(3), 12)
    for membership in (rng.integers(0, 5, 12), soft, np.c_[soft, np.zeros(12)]):
        assert trace_score(container(S), membership) == pytest.approx(np.vdot(S, projector(membership)))


@given(seeds)
def test_renumbering_nodes_or_clusters_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    S, labels, order = symmetric(rng, 12), rng.integers(0, 4, 12), rng.permutation(12)
    renumbered = trace_score(S[np.ix_(order, order)], (7 * rng.permutation(4))[labels][order])
    assert renumbered == pytest.approx(trace_score(S, labels))


@given(seeds)
def test_implicit_similarities_equal_their_matrices(seed):
    rng = np.random.default_rng(seed)
    points, A = rng.normal(size=(10, 3)), symmetric(rng, 10)
    cases = [
        ("sqeuclidean", points + 1e6, -cdist(points, points, "sqeuclidean")),
        ("sqeuclidean", sparse.csr_array(points), -cdist(points, points, "sqeuclidean")),
        ("two_hop", sparse.csr_array(A), A @ A - np.diag(np.diag(A @ A))),
    ]
    for (name, X, S), Z in product(cases, [rng.integers(0, 3, 10), rng.random((10, 2))]):
        assert trace_score(build_similarity(name, X), Z) == pytest.approx(np.vdot(S, projector(Z)))


@given(seeds, st.floats(0.01, 0.3))
def test_theorem_1(seed, noise):
    """‖X̂ − X₀‖² ≤ (2/τ)(ε + sup |⟨X, R⟩|), with the supremum taken over every partition."""
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, 1], [3, 5])
    within = rng.uniform(0.5, 1, 2)
    S = np.where(truth[:, None] == truth, within[truth], 0.2)
    observed = S + noise * symmetric(rng, 8)
    search = MATR(KMeans(2, n_init=1, init="random"), {"random_state": range(4)}, similarity=observed)
    search.fit(observed)

    partitions = [projector(np.array([0, *rest])) for rest in product([0, 1], repeat=7) if any(rest)]
    supremum = max(abs(np.vdot(X, observed - S)) for X in partitions)
    epsilon = np.vdot(projector(truth), S) - search.results_.score.max()
    tau = 3 * (within.min() - 0.2)
    error = np.sum((projector(search.labels_) - projector(truth)) ** 2)
    assert error <= 2 / tau * (epsilon + supremum) + 1e-9


def test_mismatched_shapes_are_named():
    with pytest.raises(ValueError, match="does not fit"):
        trace_score(np.eye(3), [0, 1])
