"""The ensemble for a network with negative edges.

It has runs of signed Louvain. A run's weight grows with its saving: the nats by which it shortens the
description of the positive and the negative edges.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from matr._ensemble.candidate import Candidate, as_replicates, with_enough_clusters
from matr._utils.edges import Edges
from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, degrees
from matr._utils.partitions import as_partition, code_length
from matr._utils.pipelines import Params
from matr.clusterers._rounding import kmeans, unit_rows
from matr.clusterers._signed_louvain import SignedModularity

# These resolutions apply to the positive edges. At 0, only the negative edges separate clusters.
RESOLUTIONS = (0, 0.25, 0.5, 1, 2, 4, 8)
MAX_SPECTRAL_CLUSTERS = 32  # for more clusters, eigenvectors are too slow
N_REFITS = 2
WEIGHT_EXPONENT = 16  # a run that saves 4% less than the best gets half its weight
EIGEN_TOL = 1e-2


class SignedPartitioner:
    """Finds partitions with positive edges inside the clusters and negative edges between them."""

    def __init__(self, adjacency: Matrix, seed: int) -> None:
        self.adjacency, self.seed, self.rng = adjacency, seed, np.random.default_rng(seed)
        # In this unit, a sum of weights varies as much as the Poisson count that the likelihood assumes.
        counts = adjacency * (np.abs(adjacency.data).sum() / (adjacency.data**2).sum())
        self.layers = Edges(counts.maximum(0)), Edges((-counts).maximum(0))  # positive and negative edges
        self.runs: list[Candidate] = []
        for resolution in RESOLUTIONS if self.layers[0].total_weight else (1,):
            pair = [self._louvain(resolution) for _ in range(2)]
            self.runs += as_replicates(*(self._candidate(self._refitted(r.labels), r.params) for r in pair))

    def weighted_runs(self) -> list[Candidate]:
        """Return the runs, with their savings turned into weights that fall steeply below the best."""
        best = max(run.weight for run in self.runs) or 1
        return [replace(run, weight=(run.weight / best) ** WEIGHT_EXPONENT) for run in self.runs]

    def with_n_clusters(self, n_clusters: int) -> list[Candidate]:
        """Return Louvain's partitions merged down, and spectral ones. Only the best has a weight."""
        n, candidates = self.adjacency.shape[0], []
        run = self._louvain if self.layers[0].total_weight else None
        starts = with_enough_clusters(self.runs, n_clusters, run)
        for start in starts or [Candidate(np.arange(n), {"estimator": "SignedLouvain"})]:
            labels = self._likelihood(start.labels).merged(start.labels, n_clusters, self.rng)
            labels = self._refitted(labels, keep_n_clusters=True)
            candidates.append(Candidate(labels, start.params | {"merged_from": start.n_clusters}))
        if n_clusters <= min(MAX_SPECTRAL_CLUSTERS, n - 1):
            candidates += self._spectral(n_clusters)
        candidates = [candidate for candidate in candidates if candidate.n_clusters == n_clusters]
        # If nothing is saved, the shortest description would be the most unbalanced.
        saves_anything = any(self._saving(run.labels) > 0 for run in candidates)
        score = self._saving if saves_anything else self._log_likelihood_gain
        best = max(candidates, key=lambda candidate: score(candidate.labels))
        for candidate in candidates:
            candidate.weight = float(candidate is best)
        return candidates

    def _spectral(self, n_clusters: int) -> Iterator[Candidate]:
        strengths = degrees(abs(self.adjacency))
        scale = sparse.diags_array((strengths + strengths.mean()) ** -0.5)
        normalized = sparse.csr_array(scale @ self.adjacency @ scale)
        vectors = leading_eigenpairs(normalized, n_clusters, tol=EIGEN_TOL)[1]
        # Negative edges show k clusters in k − 1 eigenvectors, and positive edges show them in k.
        for rank in n_clusters - 1, n_clusters:
            labels = as_partition(kmeans(unit_rows(vectors[:, :rank]), n_clusters, self.seed, n_init=3))
            labels = self._refitted(labels, keep_n_clusters=True)
            yield self._candidate(labels, {"estimator": "SignedSpectral", "n_eigenvectors": rank})

    def _louvain(self, resolution: float) -> Candidate:
        modularity = SignedModularity.of(self.layers[0].adjacency, self.layers[1].adjacency, (resolution, 1))
        return Candidate(
            modularity.louvain(self.rng), {"estimator": "SignedLouvain", "resolution": resolution}
        )

    def _refitted(self, labels: Array, keep_n_clusters: bool = False) -> Array:
        """Alternate between estimating the edge rates and moving nodes to their most likely clusters."""
        for _ in range(N_REFITS):
            labels = self._likelihood(labels).moved(labels, self.rng, keep_n_clusters)
        return labels

    def _likelihood(self, labels: Array) -> SignedModularity:
        """Return the signed modularity that is equivalent to the likelihood at `labels` (Newman, 2016).

        In it, the sign that is more informative about the clusters has more weight.
        """
        scaled, resolutions = [], []
        for layer, sign in zip(self.layers, (1, -1), strict=True):
            observed, expected = layer.inside_and_between(labels)
            inside, between = (observed + 1) / (expected + 1)
            is_informative = sign * (inside - between) > 1e-9
            scaled.append(layer.adjacency * (abs(math.log(inside / between)) if is_informative else 0))
            resolutions.append((inside - between) / math.log(inside / between) if is_informative else 1)
        return SignedModularity.of(scaled[0], scaled[1], (resolutions[0], resolutions[1]))

    def _candidate(self, labels: Array, params: Params) -> Candidate:
        return Candidate(labels, params, max(self._saving(labels), 0))

    def _saving(self, labels: Array) -> float:
        penalty = labels.max() / 2 * math.log(len(labels))  # BIC's penalty for the clusters' sizes
        return self._log_likelihood_gain(labels) - code_length(labels) - penalty

    def _log_likelihood_gain(self, labels: Array) -> float:
        """Return the log-likelihood gained by more positive edges inside, and more negative ones between."""
        return self.layers[0].log_likelihood_gain(labels) + self.layers[1].log_likelihood_gain(labels, -1)
