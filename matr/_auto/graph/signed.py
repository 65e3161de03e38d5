"""The default method for a network with negative edges: the consensus of signed partitions."""

from matr._auto.consensus.choose import Ensemble, one_cluster
from matr._auto.notes import NO_CLUSTERS
from matr._auto.solution import Solution
from matr._ensemble.signed import SignedPartitioner
from matr._utils.matrices import Matrix


def cluster(adjacency: Matrix, n_clusters: int | None, max_clusters: int | None, seed: int) -> Solution:
    n = adjacency.shape[0]
    if (n_clusters or max_clusters) == 1:
        return one_cluster(n)
    partitioner = SignedPartitioner(adjacency, seed)
    ensemble = Ensemble(partitioner.weighted_runs(), adjacency)
    if n_clusters is not None:
        solution = ensemble.choose_among(partitioner.with_n_clusters(n_clusters), n_clusters)
        solution.warnings += [] if ensemble.members or n_clusters > n / 10 else [NO_CLUSTERS]
        return solution
    if ensemble.members:
        return ensemble.choose(seed, max_clusters, partitioner.with_n_clusters)
    solution = one_cluster(n)
    solution.agreement = 1.0  # no run saves anything, so no resample of them does
    return solution
