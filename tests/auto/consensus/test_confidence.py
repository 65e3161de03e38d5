import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_digits
from sklearn.metrics import roc_auc_score

from matr import cluster_graph, cluster_points
from matr._auto.consensus.choose import edge_support, ensemble_support
from matr._ensemble.candidate import Candidate
from matr.datasets import make_lfr


def test_items_of_low_confidence_are_the_wrong_ones():
    graph, (X, digit) = make_lfr(1000, 0.65, random_state=0), load_digits(return_X_y=True)
    for result, truth in (cluster_graph(graph.X), graph.labels), (cluster_points(X[:900]), digit[:900]):
        commonest = pd.Series(truth).groupby(result.labels_).transform(lambda labels: labels.mode()[0])
        assert roc_auc_score(commonest == truth, result.confidence_) > 0.7
        assert 0 <= result.confidence_.min() < result.confidence_.max() <= 1


def test_confidence_by_hand():
    bridge, halves = nx.to_scipy_sparse_array(nx.barbell_graph(3, 0)), np.repeat([0, 1], 3)
    assert edge_support(halves, bridge)[:3] == pytest.approx([2.5 / 3, 2.5 / 3, 2.5 / 4])
    nested, moved = np.array([0, 0, 1, 2, 2, 2]), np.array([0, 0, 1, 1, 1, 1])
    members = [Candidate(nested, {}, weight=1), Candidate(moved, {}, weight=3)]
    assert ensemble_support(halves, members) == pytest.approx([1, 1, (1 + 3 / 3) / 4, 1, 1, 1])
