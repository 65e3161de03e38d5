import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_graph
from matr.datasets import make_sbm


@pytest.mark.parametrize("method", ["auto", "sdp1", "sdp2", "spacl", "dc-sdp"])
def test_each_method_chooses_three(method):
    graph = make_sbm([30] * 3, 0.02 + 0.85 * np.eye(3), random_state=0)
    result = cluster_graph(graph.X, method=method, max_clusters=4)
    assert ari(graph.labels, result.labels_) == 1 and result.agreement_ > 0.5
    assert result.runner_up_ in ((None, 1, 2, 4) if method == "auto" else (2, 4))
    assert list(result.levels_) == ["cluster"] and result.confidence_.min() > 0.8
