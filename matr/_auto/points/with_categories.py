"""The default method for tables with categorical columns: the consensus of latent class models."""

import warnings
from dataclasses import replace

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from matr._auto.consensus.choose import Ensemble, one_cluster
from matr._auto.notes import NO_CLUSTERS
from matr._auto.points.default import MIN_TESTED_CLUSTER_SIZE
from matr._auto.prepare import Preparation
from matr._auto.solution import Level, Solution
from matr._ensemble.categories import MAX_ROWS, MIN_ROWS, LatentClassCandidates
from matr._ensemble.numeric_candidates import MAX_FITTED_CLUSTERS
from matr._ensemble.tendency import MIN_DUPLICATES
from matr._utils.matrices import Array
from matr._utils.text import progress


def cluster(
    rows: Array,
    counts: Array,
    preparation: Preparation,
    n_clusters: int | None,
    max_clusters: int | None,
    seed: int,
    verbose: bool,
) -> Solution | None:
    """Cluster the distinct, sorted `rows`, which occur `counts` times.

    Return None if there are too few rows, or if no model keeps `n_clusters` classes.
    """
    factor = np.gcd.reduce(counts)
    # A table that was pasted in twice holds no more evidence than one copy.
    copies = counts // factor if factor < MIN_DUPLICATES else counts
    sampled = np.random.default_rng(seed).permutation(np.repeat(np.arange(len(rows)), copies))[:MAX_ROWS]
    if len(sampled) < MIN_ROWS or (n_clusters or 1) > min(len(set(sampled)), MAX_FITTED_CLUSTERS):
        return None
    with (
        progress(None, "clustering", verbose) as bar,
        warnings.catch_warnings(action="ignore", category=ConvergenceWarning),
    ):
        sample = preparation.jitter(rows[sampled], np.random.default_rng(seed))
        models = LatentClassCandidates(sample, preparation.n_values, seed, bar)
        wants_one = (n_clusters or max_clusters) == 1
        ensemble = Ensemble([] if wants_one else models.sweep(), None)
        if wants_one or (n_clusters is None and not ensemble.members):
            solution = one_cluster(len(sample))
        elif n_clusters is None:
            solution = ensemble.choose(seed, max_clusters, models.with_n_clusters)
        elif candidates := models.with_n_clusters(n_clusters):
            solution = ensemble.choose_among(candidates, n_clusters)
            if not ensemble.members and len(sample) > MIN_TESTED_CLUSTER_SIZE * n_clusters:
                solution.warnings.append(NO_CLUSTERS)
        else:
            return None

    if copies.sum() > MAX_ROWS:
        solution.notes.append(f"fitted the classes to a sample of {MAX_ROWS:,} rows")
    assigner = models.assigner_of(solution.labels)
    labels, confidence = assigner.with_confidence(rows)
    levels = [Level(*models.assigner_of(level.labels).with_confidence(rows)) for level in solution.levels]
    return replace(solution, labels=labels, confidence=confidence, levels=levels, assign=assigner)
