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
from matr._utils.samples import SAMPLE_ROWS
from matr.clusterers._leiden import NetworKitGraph

# A neighbour graph is sparse for the size of its clusters, so the resolutions are lower than for a network.
# The first is far below the others, and gives the connected components.
RESOLUTIONS = [1e-5, *(round(RESOLUTION_STEP**step, 3) for step in range(-10, 5))]
MAX_UNMERGED_RESOLUTION = 2  # above it, only the merged versions of a run are candidates
DIP_DEPTHS = [1.0, 2.0, 3.0]  # in standard errors, from a possible density dip to a significant one
DIP_PARAMETER = "valley"  # the released name of that depth in best_params_

# In up to three dimensions any cut crosses few edges, and modularity alone would cut rings and large blobs.
# There, partitions that cut hardly any edge count for more, and Gaussian mixtures join the ensemble.
LOW_DIMENSION = 3
CUT_THROUGH_CLUSTER = 0.03  # about the share of edges that a cut through unimodal data crosses
CUT_BETWEEN_CLUSTERS = 0.001  # about the share that outliers carry from one separate cluster to another
# A row whose degree is below this share of the median would otherwise get a mixture's component of its own.
OUTLIER_DEGREE = 0.02
PATIENCE = 5  # the search ends after so many numbers of components without a better BIC

# The neighbour graph of a single column breaks at random gaps, so from this many rows its histogram is used.
MIN_HISTOGRAM_ROWS = 100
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
        self.edges = Edges(self.graphs[1].adjacency)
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
        versions = as_replicates(*(Candidate(run.labels, run.params, may_be_level=False) for run in runs))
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

    def _mixtures(self) -> list[Candidate]:
        """Return the two Gaussian mixtures with the best BIC, or none if it still improves at the largest."""
        rows = self.X[self.edges.degrees >= OUTLIER_DEGREE * np.median(self.edges.degrees)][:SAMPLE_ROWS]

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
