"""The default recipe for networks. docs/defaults.md explains it."""

import pandas as pd

from matr._auto import blocks
from matr._auto.choose import Consensus, one_cluster
from matr._auto.graph_proposer import Proposer
from matr._auto.remarks import HELD_OUT, NO_COMMUNITIES, at_the_limit
from matr._auto.result import Clustering
from matr._auto.scores import selection_table
from matr._candidates import progress
from matr._matrices import Matrix
from matr.select import MATRCV

NOISE_REPEATS = 0.5  # two runs that agree less than this are cutting noise
FINER = 4  # times the favourite's clusters, and nodes in each: clear of both its structure and single nodes
SECOND_OPINION_NODES = 5_000  # from here on, eigenvectors cost many times the whole ladder


def cluster(
    adjacency: Matrix, n_clusters: int | None, most: int | None, is_bipartite: bool, seed: int, verbose: bool
) -> Clustering:
    n = adjacency.shape[0]
    if (n_clusters or most) == 1:
        return one_cluster(n)
    with progress(None, "proposing", verbose) as bar:
        proposer = Proposer(adjacency, is_bipartite, seed, bar)
        consensus = Consensus(proposer.ladder, adjacency)
        if n_clusters is not None:
            result = consensus.choose_among(proposer.of_size(n_clusters), n_clusters)
            if not consensus.voters and n_clusters <= n / 10 and not blocks.has_any(adjacency, seed):
                result.warnings_.append(NO_COMMUNITIES)
            return result

        if not consensus.voters:
            return _at_the_count(blocks.count(adjacency, most, seed, verbose), proposer, consensus, most)
        if proposer.improve(consensus.favourite):
            consensus = Consensus(proposer.ladder, adjacency)
        if n < SECOND_OPINION_NODES and proposer.has_giant and (noise := _size_of_noise(consensus)):
            selector = blocks.count(adjacency, min(noise, most or noise), seed, verbose)
            count, favourite = selector.n_clusters_, consensus.favourite
            # A lower count is believed only if it drops mere crumbs: held-out edges miss small clusters.
            without_crumbs = max(round(favourite.effective_n_clusters), 2)
            if count != favourite.n_clusters and without_crumbs <= count < noise:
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


def _size_of_noise(consensus: Consensus) -> int | None:
    """A number of clusters, not far above the favourite's, at which runs only cut noise; or None.

    A block model has one, and may hide blocks below it that are too faint for modularity. Most real
    networks have structure at every scale, and a count of their blocks would stop at no meaningful one.
    """
    favourite = consensus.favourite
    size, n = round(FINER * favourite.effective_n_clusters), len(favourite.labels)
    finer = [run.repeatability for run in consensus.ladder if size <= run.n_clusters <= n / FINER]
    return size if size <= blocks.MAX_EIGENVECTORS and min(finer, default=1) < NOISE_REPEATS else None
