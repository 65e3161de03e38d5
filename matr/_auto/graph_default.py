"""The default recipe for networks. docs/defaults.md explains it."""

import pandas as pd

from matr._auto import blocks
from matr._auto.choose import Consensus, one_cluster
from matr._auto.graph_proposer import Proposer
from matr._auto.result import HELD_OUT, NO_CLUSTERS, Clustering, at_the_limit, selection_table
from matr._candidates import progress
from matr._matrices import Matrix
from matr.select import MATRCV

NOISE_REPEATS = 0.5  # two runs that agree less than this are cutting noise
FINER = 4  # times the favourite's clusters, and nodes in each: clear of both its structure and single nodes
FEW_CLUSTERS = 16  # beyond these, eigenvectors cost too much to be a second opinion


def cluster(
    adjacency: Matrix, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    n = adjacency.shape[0]
    if (n_clusters or most) == 1:
        return one_cluster(n)
    with progress(None, "proposing", verbose) as bar:
        proposer = Proposer(adjacency, seed, bar)
        consensus = Consensus(proposer.ladder, adjacency)
        if n_clusters is not None:
            result = consensus.choose_among(proposer.of_size(n_clusters), n_clusters)
            if not consensus.voters and n_clusters < n / 10 and not blocks.has_any(adjacency, seed):
                result.warnings_.append(f"{NO_CLUSTERS}, at least none that are denser inside than outside")
            return result

        found = consensus.favourite.n_clusters if consensus.voters else 0
        if not found or (proposer.has_giant and _may_hide_blocks(consensus)):
            selector = blocks.count(adjacency, most, seed, verbose)
            if selector.n_clusters_ > found:
                return _at_the_count(selector, proposer, consensus, most)
        return consensus.choose(seed, most, proposer.of_size)


def _at_the_count(selector: MATRCV, proposer: Proposer, consensus: Consensus, most: int | None) -> Clustering:
    size = selector.n_clusters_
    if size == 1:
        result = one_cluster(proposer.adjacency.shape[0])
    else:
        result = consensus.choose_among(proposer.of_size(size), size, most)
    result.results_ = pd.concat([selection_table(selector), result.results_], ignore_index=True)
    result.agreement_, result.runner_up_ = selector.agreement_, selector.runner_up_
    result.notes_.append(HELD_OUT)
    result.warnings_ += at_the_limit(size, most)
    return result


def _may_hide_blocks(consensus: Consensus) -> bool:
    """Whether there is only noise below the favourite, as in a block model.

    Then blocks too faint for modularity can be counted. Most real networks have structure at every
    scale instead, and such a count would not stop at any meaningful one.
    """
    size, n = consensus.favourite.n_clusters, len(consensus.favourite.labels)
    finer = [run.repeatability for run in consensus.ladder if FINER * size <= run.n_clusters <= n / FINER]
    return size <= FEW_CLUSTERS and min(finer, default=1) < NOISE_REPEATS
