import multiprocessing

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from matr._utils.edges import Edges
from matr._utils.order import canonical_order, reordered
from matr.clusterers import Leiden
from matr.clusterers._leiden import NetworKitGraph
from matr.datasets import load_network, make_lfr, make_mmsb

FOOTBALL = load_network("football")


def test_leiden_reaches_the_published_optima():
    # The proved maxima of the modularity, 0.4198 and 0.6046 (Aloise et al., 2010).
    karate = nx.to_scipy_sparse_array(nx.karate_club_graph(), weight=None)
    for adjacency, optimum in (karate, 0.4198), (FOOTBALL.X, 0.6046):
        runs = [Leiden(random_state=seed).fit_predict(adjacency) for seed in range(5)]
        assert max(map(Edges(adjacency).modularity, runs)) == pytest.approx(optimum, abs=1e-4)


def test_leiden_follows_the_resolution_the_weights_and_the_seed():
    n_clusters = [Leiden(r, random_state=0).fit(FOOTBALL.X).n_clusters_ for r in (0.01, 0.5, 2, 100)]
    assert n_clusters[0] == 1 < n_clusters[1] < n_clusters[2] < n_clusters[3] == 115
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


def run_leiden_on_networks_with_ties():
    """Unless the weights and the resolution are rounded, NetworKit can move tied nodes of these for ever."""
    mixed = make_mmsb(2000, 8, p=1, q=0.01, rho=0.09, random_state=569277856).X
    NetworKitGraph(reordered(mixed, canonical_order(mixed))).leiden(2.828, 1406688018)
    rng = np.random.default_rng(780)
    ring = np.triu(nx.to_numpy_array(nx.cycle_graph(rng.integers(4, 60))))
    ring[ring > 0] = rng.choice([0.1, 0.3, 0.7], len(ring))
    for step in range(-4, 12):
        NetworKitGraph(ring + ring.T).leiden(round(2 ** (step / 2), 3), 780)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_leiden_ends_where_nodes_are_tied():
    # Compiled code can only be stopped by ending its process. A forked one need not import anything again.
    process = multiprocessing.get_context("fork").Process(target=run_leiden_on_networks_with_ties)
    process.start()
    process.join(timeout=120)
    exit_code = process.exitcode
    process.kill()
    assert exit_code == 0
