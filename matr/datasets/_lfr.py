"""The benchmark graphs of Lancichinetti, Fortunato and Radicchi, from NetworKit's generator."""

import numpy as np
from sklearn.utils import check_random_state

from matr._matrices import Seed
from matr._networkit import seeded_networkit
from matr.datasets._dataset import ArgumentError, Dataset, numbers
from matr.datasets._graphs import adjacency_from_edges


def make_lfr(
    n: int,
    mixing: float,
    *,
    mean_degree: int = 20,
    max_degree: int = 50,
    min_size: int = 20,
    max_size: int = 100,
    degree_exponent: float = 2.0,
    size_exponent: float = 1.0,
    random_state: Seed = None,
) -> Dataset:
    """An LFR graph: degrees and community sizes follow power laws, so their number is random.

    Parameters
    ----------
    n : int
    mixing : float
        The share of each node's links that leave its community. Degrees are whole numbers, so a
        graph's own share is a little higher, and its mean degree a little lower, than asked.
    mean_degree, max_degree : int
    min_size, max_size : int
        Of a community. Nodes that are left over join one, which may then exceed `max_size`.
    degree_exponent, size_exponent : float
        At least 1.
    random_state : int or RandomState, optional
    """
    numbers("n", n, 0, 4, whole=True)
    numbers("mixing", mixing, 0, 0, 1)
    numbers("max_degree", max_degree, 0, 1, n - 1, whole=True)
    numbers("mean_degree", mean_degree, 0, 1, max_degree, whole=True)
    # These bounds leave room for a second community, without which no link could leave the first.
    numbers("min_size", min_size, 0, 2, n // 2, whole=True)
    numbers("max_size", max_size, 0, min_size, n - min_size, whole=True)
    numbers("degree_exponent", degree_exponent, 0, 1)
    numbers("size_exponent", size_exponent, 0, 1)
    with seeded_networkit(check_random_state(random_state).randint(2**31 - 1)) as networkit:
        generator = networkit.generators.LFRGenerator(n)
        try:
            generator.generatePowerlawDegreeSequence(mean_degree, max_degree, -degree_exponent)
            generator.generatePowerlawCommunitySizeSequence(min_size, max_size, -size_exponent)
            generator.setMu(mixing)
            generator.run()
        except RuntimeError as error:
            if "average degree" in str(error):
                problem = f"cannot be {mean_degree} with this max_degree and degree_exponent: {error}"
                raise ArgumentError("mean_degree", problem) from None
            raise ValueError(f"{error} Raise min_size and max_size, or lower the degrees.") from None
    edges = np.array(list(generator.getGraph().iterEdges())).reshape(-1, 2)
    communities, labels = np.unique(generator.getPartition().getVector(), return_inverse=True)
    return Dataset(adjacency_from_edges(edges, n), labels, len(communities))
