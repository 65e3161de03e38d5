import numpy as np
import pytest

from matr import MATR
from matr._search.assortativity import check_assortative
from matr._utils.warnings import NotAssortativeWarning
from matr.clusterers import RegularizedSpectral
from matr.datasets import load_network, make_sbm
from matr.similarity import Modularity

OPPOSED = make_sbm([60, 60], np.array([[0.03, 0.4], [0.4, 0.03]]), random_state=0)


@pytest.mark.parametrize("similarity", ["auto", "modularity"])
@pytest.mark.parametrize(
    ("embeddings", "message"),
    [(["adjacency"], "chosen clusters"), (["normalized", "adjacency"], "lowest score")],
)
def test_opposed_blocks_give_a_warning(similarity, embeddings, message):
    search = MATR(RegularizedSpectral(2), {"embedding": embeddings}, similarity=similarity, random_state=0)
    with pytest.warns(NotAssortativeWarning, match=message):
        search.fit(OPPOSED.X * 1e-6)


def test_a_periphery_is_not_assortative():
    data = make_sbm([40, 80], np.array([[0.8, 0.3], [0.3, 0.05]]), random_state=0)
    assert len(list(check_assortative(data.X, data.labels))) == 1


@pytest.mark.parametrize("name", ["football", "polbooks", "polblogs"])
def test_real_communities_give_none(name):
    network = load_network(name)
    arbitrary = np.arange(len(network.labels)) % network.n_clusters
    assert not list(check_assortative(network.X, network.labels, arbitrary))
    assert not list(check_assortative(Modularity(network.X), network.labels, arbitrary))
