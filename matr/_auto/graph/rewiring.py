"""Whether a network is more modular than random ones with the same degrees."""

import numpy as np
from scipy import sparse

from matr._utils.edges import Edges
from matr._utils.matrices import Matrix
from matr.clusterers._leiden import NetworKitGraph

N_REWIRINGS = 20
MIN_Z_SCORE = 3


def beats_rewired(edges: Edges, seed: int) -> bool:
    """Test the modularity against rewired networks, which has more power than holding out a few edges."""
    rng = np.random.default_rng(seed)
    by_chance = [_modularity(_rewired(edges, rng)) for _ in range(N_REWIRINGS)]
    threshold = np.mean(by_chance) + MIN_Z_SCORE * np.std(by_chance, ddof=1)
    return bool(_modularity(edges.adjacency) > threshold)


def _rewired(edges: Edges, rng: np.random.Generator) -> Matrix:
    """Draw a network from the configuration model, and drop its self-loops."""
    first, second = rng.permutation(np.r_[edges.first, edges.second]).reshape(2, -1)
    keep = first != second
    one_way = sparse.csr_array((edges.weights[keep], (first[keep], second[keep])), edges.adjacency.shape)
    return one_way + one_way.T


def _modularity(adjacency: Matrix) -> float:
    return Edges(adjacency).modularity(NetworKitGraph(adjacency).louvain(1))
