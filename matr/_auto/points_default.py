"""The default recipe for tables. docs/defaults.md explains it."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from matr._auto.choose import Consensus, one_cluster
from matr._auto.one_cloud import has_clusters
from matr._auto.points_proposer import Proposer
from matr._auto.remarks import NO_CLUSTERS
from matr._auto.result import Clustering
from matr._auto.table import Sample, sample_of
from matr._candidates import progress
from matr._matrices import Array

FEW_ROWS = 20
SMALLEST_GRID = 4  # rows; so few make no cloud
REPEATS = 5  # of each of a few distinct rows, on average: then those rows are the clusters


def cluster(
    rows: Array, counts: Array, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> tuple[Clustering, Sample]:
    """`rows` are distinct and sorted, and occur `counts` times."""
    notes = []
    if n_clusters is None and _are_heaps(rows, counts) and len(rows) <= (most or len(rows)):
        n_clusters = len(rows)
        notes.append(f"the table repeats just {len(rows)} distinct rows, so each is a cluster")
    sample = sample_of(rows, counts, n_clusters, seed, verbose)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        result = _cluster_sample(sample, n_clusters, most, seed, verbose)
    result.notes_ += notes + sample.notes
    return result._for_items(sample.nearest), sample


def _are_heaps(rows: Array, counts: Array) -> bool:
    """Whether a few rows are much repeated, and not merely because counts or ratings lie on a grid."""
    if len(rows) > min(FEW_ROWS, counts.sum() / REPEATS):
        return False
    steps = [np.diff(np.unique(column)).min(initial=np.inf) for column in rows.T]
    has_next = np.isclose(np.abs((rows[:, None] - rows) / steps).sum(axis=2), 1).any(axis=1)
    return len(rows) <= SMALLEST_GRID or has_next.mean() <= 1 / 2


def _cluster_sample(
    sample: Sample, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    X = sample.rows
    if (n_clusters or most) == 1 or (n_clusters is None and not has_clusters(sample.unrounded, seed)):
        return one_cluster(len(X))
    with progress(None, "proposing", verbose) as bar:
        proposer = Proposer(X, seed, bar)
        consensus = Consensus(proposer.ladder, proposer.links.adjacency)
        if n_clusters is None:
            return consensus.choose(seed, most, proposer.of_size) if consensus.voters else one_cluster(len(X))
        result = consensus.choose_among(proposer.of_size(n_clusters), n_clusters)
    if len(X) > FEW_ROWS * n_clusters and not has_clusters(sample.unrounded, seed):
        result.warnings_.append(NO_CLUSTERS)
    return result
