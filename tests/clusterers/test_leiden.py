import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from matr._consensus import Links
from matr.clusterers import Leiden
from matr.datasets import load_network, make_lfr

FOOTBALL = load_network("football")


def test_leiden_reaches_the_published_optima():
    # The proved maxima of the modularity, 0.4198 and 0.6046 (Aloise et al., 2010).
    karate = nx.to_scipy_sparse_array(nx.karate_club_graph(), weight=None)
    for adjacency, optimum in (karate, 0.4198), (FOOTBALL.X, 0.6046):
        runs = [Leiden(random_state=seed).fit_predict(adjacency) for seed in range(5)]
        assert max(map(Links(adjacency).modularity, runs)) == pytest.approx(optimum, abs=1e-4)


def test_leiden_follows_the_resolution_the_weights_and_the_seed():
    sizes = [Leiden(r, random_state=0).fit(FOOTBALL.X).n_clusters_ for r in (0.01, 0.5, 2, 100)]
    assert sizes[0] == 1 < sizes[1] < sizes[2] < sizes[3] == 115
    square = np.array([[0, 9, 0, 1], [9, 0, 1, 0], [0, 1, 0, 9], [1, 0, 9, 0]]) * 1e-12
    assert Leiden().fit_predict(square).tolist() == [0, 0, 1, 1]
    assert Leiden().fit_predict(np.eye(3)).tolist() == [0, 1, 2]
    noise = make_lfr(300, 0.8, max_size=60, random_state=0).X
    order = np.random.default_rng(0).permutation(300)
    first, other = (Leiden(random_state=seed).fit_predict(noise) for seed in (0, 1))
    assert (
        ari(first[order], Leiden(random_state=0).fit_predict(noise[order][:, order])) == 1 > ari(first, other)
    )


@pytest.mark.parametrize("resolution", [0, -1, np.nan, np.inf, "high"])
def test_leiden_refuses_a_bad_resolution(resolution):
    with pytest.raises(ValueError, match="resolution must be a positive number"):
        Leiden(resolution).fit(FOOTBALL.X)


def test_leiden_ends_where_nodes_are_tied():
    """NetworKit never returned from these. Only another process can be stopped while it runs."""
    program = """
import networkx as nx, numpy as np, matr
from matr.clusterers._leiden import Network
mixed = matr.datasets.make_mmsb(2000, 8, p=1, q=0.01, rho=0.09, random_state=569277856)
matr.cluster_graph(mixed.X, random_state=969765346)
rng = np.random.default_rng(780)
ring = np.triu(nx.to_numpy_array(nx.cycle_graph(rng.integers(4, 60))))
ring[ring > 0] = rng.choice([0.1, 0.3, 0.7], len(ring))
for step in range(-4, 12):
    Network(ring + ring.T).leiden(round(2 ** (step / 2), 3), 780)
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=120).returncode == 0
