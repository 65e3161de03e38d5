from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari

from matr._auto.consensus.candidates import average_linkage


@given(st.integers(0, 999), st.integers(1, 9))
def test_merging_equals_trying_every_pair(seed, n_clusters):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((20, 20)) * (rng.random((20, 20)) < 0.15), 1) + np.eye(20, k=1) * rng.random(
        20
    )
    A, start = upper + upper.T, np.arange(20) // 2
    labels, degrees = start, A.sum(axis=1)

    def closeness(pair):
        a, b = (labels == cluster for cluster in pair)
        return a @ A @ b / (degrees @ a * (degrees @ b))

    while len(set(labels)) > n_clusters:
        a, b = max(combinations(set(labels), 2), key=closeness)
        labels = np.where(labels == b, a, labels)
    assert ari(labels, average_linkage(sparse.csr_array(A), start, n_clusters)) == 1
