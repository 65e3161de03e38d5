"""The candidates for a numeric table, and their weights in the ensemble.

Most come from a resolution sweep of Leiden on two nearest-neighbour graphs, which serve as replicates.
In few dimensions Gaussian mixtures join them, and a single column is cut at the dips of its histogram. Each
run is also added in merged versions, which join the clusters that no dip in the density separates.
"""

from itertools import chain

import numpy as np
from sklearn.mixture import GaussianMixture
from tqdm import tqdm

from matr._ensemble.candidate import (
    RESOLUTION_STEP,
    Candidate,
    as_replicates,
    numbers_to_try,
    while_improving,
)
from matr._ensemble.density_dips import SIGNIFICANT_DIP, histogram_dips, merged_without_dips
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix
from matr._utils.neighbors import Neighborhoods, neighborhood_size
from matr._utils.partitions import as_partition
from matr.clusterers._leiden import NetworKitGraph

# A neighbour graph is sparse for the size of its clusters, so the resolutions are lower than for a network.
# The first is far below the others, and gives the connected components.
RESOLUTIONS = [1e-5, *(round(RESOLUTION_STEP**step, 3) for step in range(-10, 5))]
MAX_UNMERGED_RESOLUTION = 2  # above it, only the merged versions of a run are candidates
MIN_CLUSTER_SIZE = 3
DIP_DEPTHS = [1.0, 2.0, 3.0]  # in standard errors, from a possible density dip to a significant one
DIP_PARAMETER = "valley"  # the released name of that depth in best_params_

# In up to three dimensions any cut crosses few edges, so modularity cannot tell a cut through one cluster
# from a cut between two. The share of edges that are cut can, and Gaussian mixtures have enough rows there.
LOW_DIMENSION = 3
CUT_THROUGH_CLUSTER = 0.03  # about the share of edges that a cut through unimodal data crosses
CUT_BETWEEN_CLUSTERS = 0.001  # about the share that outliers carry from one separate cluster to another
MAX_MIXTURE_ROWS = 3_000
# A row whose degree is below this share of the median is an outlier, and would stretch a mixture's component.
OUTLIER_DEGREE = 0.02
PATIENCE = 5  # the search ends after so many numbers of components without a better BIC

MIN_HISTOGRAM_ROWS = 100  # a single column with fewer rows is treated like any table
BIN_COUNTS = [round(RESOLUTION_STEP**step) for step in range(6, 17)]

MAX_FITTED_CLUSTERS = 64  # the time of mixtures and eigenvectors grows faster than their number


class NeighborGraph:
    """The graph of each row's `n_neighbors` nearest neighbours, and Leiden's partition at each resolution."""

    def __init__(self, neighborhoods: Neighborhoods, n_neighbors: int, seed: int) -> None:
        self.n_neighbors, self.rng = n_neighbors, np.random.default_rng([seed, n_neighbors])
        self.adjacency = neighborhoods.affinity(n_neighbors)
        self.network = NetworKitGraph(self.adjacency)
        self.runs = [self.leiden(resolution) for resolution in RESOLUTIONS]

    def leiden(self, resolution: float) -> Candidate:
        labels = self.network.leiden(resolution, int(self.rng.integers(2**31 - 1)))
        return Candidate(
            labels, {"estimator": "Leiden", "n_neighbors": self.n_neighbors, "resolution": resolution}
        )


class NumericCandidates:
    """Finds the `candidates` when it is made. Each is weighted by its modularity and its stability."""

    def __init__(self, X: Array, seed: int, bar: tqdm) -> None:
        self.X, self.seed, self.bar = X, seed, bar
        usual = neighborhood_size(len(X))
        fewer = min(max(usual // 2, 3), usual, max(len(X) - 2, 1))
        more = min(max(usual, fewer + 1), len(X) - 1)  # two equal graphs would always agree
        neighborhoods = Neighborhoods(X, more)
        self.graphs = [NeighborGraph(neighborhoods, n_neighbors, seed) for n_neighbors in (fewer, more)]
        self.edges, self.neighbors = Edges(self.graphs[1].adjacency), neighborhoods.indices
        # The least variance of a mixture's component, which must not blur clusters that are near each other.
        self.floor = np.clip(np.median(neighborhoods.distances) ** 2, 1e-12, 1e-4)
        self.is_one_column = X.shape[1] == 1 and len(X) >= MIN_HISTOGRAM_ROWS
        self.is_low_dimensional = X.shape[1] <= LOW_DIMENSION and not self.is_one_column
        runs = self._histograms() if self.is_one_column else self._leiden_runs()
        self.candidates = self._with_weights(runs)
        has_members = any(candidate.weight for candidate in self.candidates)
        if self.is_low_dimensional or (self.is_one_column and not has_members):
            # One pair of mixtures weighs as much as all the pairs of Leiden runs.
            self.candidates += self._with_weights(self._mixtures(), factor=len(RESOLUTIONS))

    def _with_weights(self, candidates: list[Candidate], factor: float = 1) -> list[Candidate]:
        for candidate in candidates:
            modularity = max(self.edges.modularity(candidate.labels), 0)
            candidate.weight = factor * modularity * candidate.stability**2
            if self.is_low_dimensional:
                cut_share = self.edges.cut_share(candidate.labels)
                candidate.weight *= (CUT_THROUGH_CLUSTER + cut_share) / (CUT_BETWEEN_CLUSTERS + cut_share)
        return candidates

    def _leiden_runs(self) -> list[Candidate]:
        candidates = []
        for resolution, *runs in zip(RESOLUTIONS, *(graph.runs for graph in self.graphs), strict=True):
            versions = self._with_merged_versions(runs, [graph.adjacency for graph in self.graphs])
            candidates += versions if resolution <= MAX_UNMERGED_RESOLUTION else versions[len(runs) :]
            self.bar.update(len(runs))
        return candidates

    def _with_merged_versions(self, runs: list[Candidate], graphs: list[Matrix]) -> list[Candidate]:
        """Return two replicates, and both again for each depth, with no shallower dip between clusters."""
        runs = [
            Candidate(self._without_tiny_clusters(run.labels), run.params, may_be_level=False) for run in runs
        ]
        versions = as_replicates(*runs)
        merged = [
            merged_without_dips(self.X, graph, run.labels, DIP_DEPTHS)
            for graph, run in zip(graphs, runs, strict=True)
        ]
        for depth in DIP_DEPTHS:
            is_significant = depth == DIP_DEPTHS[-1]
            pair = [
                Candidate(next(labels), run.params | {DIP_PARAMETER: depth}, may_be_level=is_significant)
                for labels, run in zip(merged, runs, strict=True)
            ]
            versions += as_replicates(*pair)
        return versions

    def _without_tiny_clusters(self, labels: Array) -> Array:
        """Give each row of a cluster of one or two the label of its nearest neighbour in a larger cluster."""
        is_in_tiny = np.bincount(labels)[labels] < min(MIN_CLUSTER_SIZE, self.neighbors.shape[1])
        near = self.neighbors[is_in_tiny]
        labels = labels.copy()
        labels[is_in_tiny] = labels[near[np.arange(len(near)), is_in_tiny[near].argmin(axis=1)]]
        return as_partition(labels)

    def _mixtures(self) -> list[Candidate]:
        """Return the two Gaussian mixtures with the best BIC, or none if it still improves at the largest."""
        is_outlier = self.edges.degrees < OUTLIER_DEGREE * np.median(self.edges.degrees)
        rows = self.X[~is_outlier][:MAX_MIXTURE_ROWS]

        def fitted(count: int) -> list[tuple[float, GaussianMixture]]:
            self.bar.update(2)
            models = (
                GaussianMixture(count, covariance_type=kind, reg_covar=self.floor, random_state=self.seed)
                for kind in ("full", "spherical")
            )
            return [(-model.fit(rows).bic(rows), model) for model in models]

        counts = numbers_to_try(min(len(rows) // 5, MAX_FITTED_CLUSTERS))
        tried = while_improving(map(fitted, counts), lambda pair: max(score for score, _ in pair), PATIENCE)
        fits = sorted(chain(*tried), key=lambda fit: -fit[0])
        if not fits or fits[0][1].n_components > 0.9 * MAX_FITTED_CLUSTERS:
            return []
        runs = [
            Candidate(
                as_partition(model.predict(self.X)),
                {"estimator": "GaussianMixture", "n_components": model.n_components},
            )
            for _, model in fits[:2]
        ]
        return self._with_merged_versions(runs, [self.edges.adjacency] * 2)

    def _histograms(self) -> list[Candidate]:
        """Cut a single column at the dips of ever finer histograms. The replicate has one more bin."""

        def cut(n_bins: int) -> Candidate:
            cuts = histogram_dips(self.X[:, 0], n_bins, SIGNIFICANT_DIP)
            labels = as_partition(np.searchsorted(cuts, self.X[:, 0]))
            return Candidate(labels, {"estimator": "Histogram", "n_bins": n_bins})

        return [run for n_bins in BIN_COUNTS for run in as_replicates(cut(n_bins), cut(n_bins + 1))]
