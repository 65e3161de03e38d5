"""Modularity maximisation with NetworKit's Leiden and Louvain algorithms."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Self

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._utils.docstrings import with_shared_docs
from matr._utils.matrices import Array, Matrix, Seed
from matr._utils.networkit import seeded_networkit
from matr._utils.order import canonical_order, reordered
from matr._utils.partitions import as_partition
from matr.clusterers._base import NonNegativeGraphClusterer

if TYPE_CHECKING:
    from networkit.community import CommunityDetector

N_PASSES = 10  # each pass starts from the result of the last; further passes seldom change it
LOUVAIN_SWEEPS = 10  # at each level; later sweeps only move nodes to and fro between two clusters
# NetworKit computes the gains of moving a node and of leaving it with different rounding errors, so a node
# for which they are equal can move for ever. We round the resolution and the weights to so few bits that
# the product of the resolution and any cluster's volume is exact in float64.
RESOLUTION_BITS, VOLUME_BITS = 12, 40


class NetworKitGraph:
    """A network in NetworKit's form, built once for many runs."""

    def __init__(self, adjacency: Matrix) -> None:
        edges = sparse.triu(adjacency, 1, format="coo")
        self.n, self.n_edges = adjacency.shape[0], edges.nnz
        with seeded_networkit(0) as networkit:
            self.graph = networkit.Graph(self.n, weighted=True)
            if edges.nnz:
                ends = edges.row.astype(np.uint64), edges.col.astype(np.uint64)
                self.graph.addEdges((_quantized(edges.data), ends))

    def leiden(self, resolution: float, seed: int, n_passes: int = 2) -> Array:
        fraction, exponent = math.frexp(resolution)
        resolution = math.ldexp(round(fraction * 2**RESOLUTION_BITS), exponent - RESOLUTION_BITS)
        with seeded_networkit(seed) as networkit:
            leiden = networkit.community.ParallelLeiden(
                self.graph, iterations=n_passes, randomize=True, gamma=resolution
            )
            return self._run(leiden)

    def louvain(self, resolution: float) -> Array:
        """Louvain labels, with nodes visited in index order, and a refinement after each coarsening."""
        with seeded_networkit(0) as networkit:
            louvain = networkit.community.PLM(
                self.graph, refine=True, gamma=resolution, par="none", maxIter=LOUVAIN_SWEEPS
            )
            return self._run(louvain)

    def _run(self, algorithm: "CommunityDetector") -> Array:
        if not self.n_edges:
            return np.arange(self.n, dtype=np.int32)
        return as_partition(np.fromiter(algorithm.run().getPartition().getVector(), np.int64, self.n))


def _quantized(weights: Array) -> Array:
    """The weights scaled to a mean of about 1, and rounded so coarsely that all their sums are exact."""
    step = 2.0 ** ((2 * len(weights)).bit_length() - VOLUME_BITS)
    return np.maximum((weights / weights.mean() / step).round(), 1) * step


@with_shared_docs
class Leiden(NonNegativeGraphClusterer[tuple[NetworKitGraph, Array]]):
    """The Leiden algorithm, which maximises the modularity of a weighted, undirected network.

    It uses NetworKit's implementation. ``MATR(Leiden())`` chooses the resolution. Weights must not be
    negative. Self-loops are ignored, and a node without edges is a cluster of its own.

    Parameters
    ----------
    resolution : float, default=1.0
        A higher value gives more clusters. At 1, the objective is the usual modularity.
    random_state : int, RandomState instance or None, default=None
        Seeds the order in which nodes are visited. Pass an int for reproducible results.

    Attributes
    ----------
    {node_attributes}
    n_clusters_ : int
        The number of clusters found.

    References
    ----------
    - V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
      communities", Scientific Reports 9, 5233, 2019.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import Leiden
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> Leiden(random_state=0).fit_predict(two_triangles).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(self, resolution: float = 1.0, *, random_state: Seed = None) -> None:
        self.resolution = resolution
        self.random_state = random_state

    def prepare(self, X: Matrix, candidates: list[Self]) -> tuple[NetworKitGraph, Array]:
        adjacency = sparse.csr_array(self._check_graph(X), copy=True)
        adjacency.eliminate_zeros()
        order = canonical_order(adjacency)
        return NetworKitGraph(reordered(adjacency, order)), order

    def fit_prepared(self, shared: tuple[NetworKitGraph, Array]) -> Self:
        if not (isinstance(self.resolution, Real) and 0 < self.resolution < math.inf):
            raise ValueError(f"resolution must be a positive number, not {self.resolution!r}")
        network, order = shared
        seed = check_random_state(self.random_state).randint(2**31 - 1)
        labels = network.leiden(float(self.resolution), seed, N_PASSES)
        self.labels_ = as_partition(labels[np.argsort(order)])
        self.n_clusters_, self.n_features_in_ = int(labels.max()) + 1, network.n
        return self
