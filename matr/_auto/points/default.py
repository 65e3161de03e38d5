"""The default method for numeric tables: a test of cluster tendency, then the consensus of an ensemble."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from matr._auto.consensus.choose import Ensemble, one_cluster
from matr._auto.consensus.grids import fit_candidates
from matr._auto.consensus.merging import merged_candidates
from matr._auto.notes import NO_CLUSTERS
from matr._auto.points.predictor import NearestRow
from matr._auto.prepare import Preparation
from matr._auto.solution import Solution
from matr._ensemble.candidate import Candidate
from matr._ensemble.numeric_candidates import LOW_DIMENSION, MAX_FITTED_CLUSTERS, NumericCandidates
from matr._ensemble.sample import Sample, draw_sample
from matr._ensemble.tendency import are_duplicates_of_few_rows, has_clusters
from matr._utils.matrices import Array
from matr._utils.pipelines import Params
from matr._utils.text import progress
from matr.clusterers import NeighborSpectral

MIN_TESTED_CLUSTER_SIZE = 20  # with fewer rows to a cluster, the test of cluster tendency has no power
# A result with this few clusters may be only the top of a hierarchy, so each is tested for subclusters.
FEW_CLUSTERS = 3
HAVE_SUBCLUSTERS = "each of these clusters has groups of its own; -k (n_clusters) asks for more"

SPECTRAL = {"estimator": [NeighborSpectral()], "n_neighbors": [5, 10, 30]}
MIXTURES = {"estimator": [GaussianMixture(n_init=3, reg_covar=1e-4)], "covariance_type": ["full", "tied"]}
K_MEANS = {"estimator": [KMeans(n_init=5)]}


def cluster(
    rows: Array,
    counts: Array,
    preparation: Preparation,
    n_clusters: int | None,
    max_clusters: int | None,
    seed: int,
    verbose: bool,
) -> Solution:
    """Cluster the distinct, sorted `rows`, which occur `counts` times."""
    rows, notes = preparation.coordinates(rows), []
    is_within_limit = max_clusters is None or len(rows) <= max_clusters
    if n_clusters is None and is_within_limit and are_duplicates_of_few_rows(rows, counts):
        n_clusters = len(rows)
        notes.append(f"the table repeats just {len(rows)} distinct rows, so each is a cluster")
    sample = draw_sample(rows, counts, n_clusters, seed, verbose, preparation.jitter)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        solution = _cluster_sample(sample, n_clusters, max_clusters, seed, verbose).take(sample.nearest)
    members = sample.projection.transform(rows[sample.members])
    assign = NearestRow(preparation, sample.projection, members, solution.labels[sample.members])
    return replace(solution, notes=[*solution.notes, *notes, *sample.notes], assign=assign)


def _cluster_sample(
    sample: Sample, n_clusters: int | None, max_clusters: int | None, seed: int, verbose: bool
) -> Solution:
    n = len(sample.rows)
    if (n_clusters or max_clusters) == 1 or (n_clusters is None and not has_clusters(sample.jittered, seed)):
        return one_cluster(n)
    with progress(None, "clustering", verbose) as bar:
        found = NumericCandidates(sample.rows, seed, bar)
        ensemble = Ensemble(found.candidates, found.edges.adjacency)
        if n_clusters is None:
            if not ensemble.members:
                return one_cluster(n)
            solution = ensemble.choose(seed, max_clusters, partial(_with_n_clusters, found))
            if max_clusters is None and _all_have_subclusters(sample, solution.labels, seed):
                solution.warnings.append(HAVE_SUBCLUSTERS)
            return solution
        solution = ensemble.choose_among(_with_n_clusters(found, n_clusters), n_clusters)
    if n > MIN_TESTED_CLUSTER_SIZE * n_clusters and not has_clusters(sample.jittered, seed):
        solution.warnings.append(NO_CLUSTERS)
    return solution


def _with_n_clusters(found: NumericCandidates, n_clusters: int) -> list[Candidate]:
    """Return spectral, mixture and k-means partitions with `n_clusters`, and Leiden's merged down."""
    models: list[Params] = [MIXTURES, K_MEANS] if found.is_one_column else [SPECTRAL, MIXTURES, K_MEANS]
    candidates: list[Candidate] = []
    for model in models if n_clusters <= MAX_FITTED_CLUSTERS else [K_MEANS]:
        candidates += fit_candidates([model], found.X, n_clusters, found.seed)
        found.bar.update()
    # In one dimension, the smallest cut of a neighbour graph lies wherever chance puts it.
    if found.is_one_column and any(candidate.n_clusters == n_clusters for candidate in candidates):
        return candidates + [Candidate(c.labels, c.params) for c in found.candidates]
    for graph in found.graphs:
        candidates += merged_candidates(graph.adjacency, graph.runs, n_clusters, graph.leiden)
    return candidates


def _all_have_subclusters(sample: Sample, labels: Array, seed: int) -> bool:
    sizes = np.bincount(labels)
    if not 1 < len(sizes) <= FEW_CLUSTERS or sizes.min() < MIN_TESTED_CLUSTER_SIZE:
        return False
    if sample.rows.shape[1] <= LOW_DIMENSION:  # there, a single ring or crescent would pass the test too
        return False
    return all(has_clusters(sample.jittered[labels == cluster], seed) for cluster in np.argsort(sizes))
