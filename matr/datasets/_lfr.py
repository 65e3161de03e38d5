"""The benchmark graphs of Lancichinetti, Fortunato and Radicchi, from NetworKit's generator."""

import numpy as np
from sklearn.utils import check_random_state

from matr._utils.matrices import Seed
from matr._utils.networkit import seeded_networkit
from matr.datasets._dataset import ArgumentError, Dataset, check_numbers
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
    """Generate a Lancichinetti–Fortunato–Radicchi (LFR) benchmark network.

    The degrees and the community sizes follow power laws, so the number of communities is random.

    Parameters
    ----------
    n : int
        The number of nodes.
    mixing : float
        The share of each node's edges that leave its community. Since degrees are whole numbers, the
        network's actual share is a little higher, and its mean degree a little lower, than requested.
    mean_degree : int, default=20
        The mean of the degrees.
    max_degree : int, default=50
        The largest degree.
    min_size : int, default=20
        The smallest number of nodes in a community.
    max_size : int, default=100
        The largest number of nodes in a community. Nodes that are left over join a community, which may
        then exceed this.
    degree_exponent : float, default=2.0
        The exponent of the power law of the degrees, at least 1.
    size_exponent : float, default=1.0
        The exponent of the power law of the community sizes, at least 1.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The sparse adjacency matrix and the communities.

    References
    ----------
    - A. Lancichinetti, S. Fortunato and F. Radicchi, "Benchmark graphs for testing community detection
      algorithms", Physical Review E 78, 046110, 2008.

    Examples
    --------
    >>> from matr.datasets import make_lfr
    >>> data = make_lfr(500, mixing=0.2, random_state=0)
    >>> rows, columns = data.X.nonzero()
    >>> print((data.labels[rows] != data.labels[columns]).mean().round(1))
    0.2
    """
    check_numbers("n", n, ndim=0, low=4, whole=True)
    check_numbers("mixing", mixing, ndim=0, low=0, high=1)
    check_numbers("max_degree", max_degree, ndim=0, low=1, high=n - 1, whole=True)
    check_numbers("mean_degree", mean_degree, ndim=0, low=1, high=max_degree, whole=True)
    # These bounds leave room for a second community, without which no edge could leave the first.
    check_numbers("min_size", min_size, ndim=0, low=2, high=n // 2, whole=True)
    check_numbers("max_size", max_size, ndim=0, low=min_size, high=n - min_size, whole=True)
    check_numbers("degree_exponent", degree_exponent, ndim=0, low=1)
    check_numbers("size_exponent", size_exponent, ndim=0, low=1)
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
