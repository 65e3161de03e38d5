"""The default method for tables: the consensus of an ensemble.

With categories, the ensemble holds latent class models. Otherwise it divides a nearest-neighbour graph, after
a test of cluster tendency.
"""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture
from tqdm import tqdm

from matr._auto.consensus.candidates import fit_candidates, merged_candidates
from matr._auto.consensus.choose import Ensemble, one_cluster
from matr._auto.notes import NO_CLUSTERS
from matr._auto.points.predictor import NearestRow
from matr._auto.prepare import Preparation
from matr._auto.solution import Level, Request, Solution
from matr._ensemble.candidate import Candidate
from matr._ensemble.categories import MAX_ROWS, MIN_ROWS, LatentClassCandidates
from matr._ensemble.numeric_candidates import MAX_FITTED_CLUSTERS, NumericCandidates
from matr._ensemble.sample import Sample, draw_sample
from matr._ensemble.tendency import are_duplicates_of_few_rows, has_clusters
from matr._utils.matrices import Array
from matr._utils.pipelines import Params
from matr._utils.text import progress
from matr.clusterers import NeighborSpectral

MIN_TESTED_CLUSTER_SIZE = 20  # with fewer rows to a cluster, the test of cluster tendency has no power

SPECTRAL = {"estimator": [NeighborSpectral()], "n_neighbors": [5, 10, 30]}
MIXTURES = {"estimator": [GaussianMixture(n_init=3, reg_covar=1e-4)], "covariance_type": ["full", "tied"]}
K_MEANS = {"estimator": [KMeans(n_init=5)]}


def cluster(rows: Array, counts: Array, preparation: Preparation, request: Request) -> Solution:
    """Cluster the distinct, sorted `rows`, which occur `counts` times."""
    with (
        progress(None, "clustering", request.verbose) as bar,
        warnings.catch_warnings(action="ignore", category=ConvergenceWarning),
    ):
        arguments = rows, counts, preparation, request, bar
        has_categories = preparation.categories and rows.shape[1] > 1
        return (_by_latent_classes(*arguments) if has_categories else None) or _by_neighbors(*arguments)


def _by_latent_classes(
    rows: Array, counts: Array, preparation: Preparation, request: Request, bar: tqdm
) -> Solution | None:
    """Return None if there are too few rows, or if no model keeps the given number of classes."""
    n_clusters, rng = request.n_clusters, np.random.default_rng(request.seed)
    sampled = rng.permutation(np.repeat(np.arange(len(rows)), counts))[:MAX_ROWS]
    if len(sampled) < MIN_ROWS or (n_clusters or 1) > min(len(set(sampled)), MAX_FITTED_CLUSTERS):
        return None
    sample = preparation.jitter(rows[sampled], rng)
    models = LatentClassCandidates(sample, preparation.n_values, request.seed, bar)
    if request.is_for_one:
        solution = one_cluster(len(sample))
    elif n_clusters is not None and not models.with_n_clusters(n_clusters):
        return None
    else:
        ensemble = Ensemble(models.sweep(), None)
        solution = ensemble.choose(request, models.with_n_clusters)
        if not ensemble.members and n_clusters and len(sample) > MIN_TESTED_CLUSTER_SIZE * n_clusters:
            solution.warnings.append(NO_CLUSTERS)

    if counts.sum() > MAX_ROWS:
        solution.notes.append(f"fitted the classes to a sample of {MAX_ROWS:,} rows")
    assigner = models.assigner_of(solution.labels)
    labels, confidence = assigner.with_confidence(rows)
    levels = [Level(*models.assigner_of(level.labels).with_confidence(rows)) for level in solution.levels]
    return replace(solution, labels=labels, confidence=confidence, levels=levels, assign=assigner)


def _by_neighbors(
    rows: Array, counts: Array, preparation: Preparation, request: Request, bar: tqdm
) -> Solution:
    rows, notes = preparation.coordinates(rows), []
    is_within_limit = len(rows) <= (request.max_clusters or len(rows))
    if request.n_clusters is None and is_within_limit and are_duplicates_of_few_rows(rows, counts):
        request = request._replace(n_clusters=len(rows))
        notes.append(f"the table repeats just {len(rows)} distinct rows, so each is a cluster")
    sample = draw_sample(rows, counts, request.n_clusters, request.seed, request.verbose, preparation.jitter)
    solution = _cluster_sample(sample, request, bar).take(sample.nearest)
    members = sample.projection.transform(rows[sample.members])
    assign = NearestRow(preparation, sample.projection, members, solution.labels[sample.members])
    return replace(solution, notes=[*solution.notes, *notes, *sample.notes], assign=assign)


def _cluster_sample(sample: Sample, request: Request, bar: tqdm) -> Solution:
    n, n_clusters, seed = len(sample.rows), request.n_clusters, request.seed
    if request.is_for_one or (n_clusters is None and not has_clusters(sample.jittered, seed)):
        return one_cluster(n)
    found = NumericCandidates(sample.rows, seed, bar)
    solution = Ensemble(found.candidates, found.edges.adjacency).choose(
        request, partial(_with_n_clusters, found)
    )
    if n_clusters and n > MIN_TESTED_CLUSTER_SIZE * n_clusters and not has_clusters(sample.jittered, seed):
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
