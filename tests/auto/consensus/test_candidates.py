from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari

from matr._auto.consensus.candidates import average_linkage
from matr._ensemble.resolution_sweep import merge_small_clusters
from matr._utils.edges import Edges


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


def test_a_loose_small_cluster_is_merged_and_a_small_clique_is_not():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in (30, 30, 4, 2)])
    graph.add_edges_from([(60, 0), (64, 0), (64, 30), (65, 31)])
    labels = merge_small_clusters(Edges(nx.to_scipy_sparse_array(graph)), np.repeat(range(4), [30, 30, 4, 2]))
    assert np.array_equal(labels, np.repeat([0, 1, 2, 1], [30, 30, 4, 2]))
