"""Leiden and Louvain over a range of resolutions: the ensemble for a network.

A run's weight starts from its saving: the nats by which the partition shortens the description of the edges
(minimum description length). A run that saves nothing is left out of the ensemble. Each resolution is run
twice, and the adjusted Rand index between these replicates is their stability.
"""

from dataclasses import replace
from itertools import chain, pairwise

import numpy as np
from scipy.sparse.csgraph import connected_components
from tqdm import tqdm

from matr._ensemble.candidate import RESOLUTION_STEP, Candidate, adjusted_rand, as_replicates
from matr._ensemble.density_dips import merged_without_dips
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix, between_clusters
from matr._utils.partitions import as_partition, code_length
from matr.clusterers._leiden import NetworKitGraph

# Step s of the sweep has the resolution RESOLUTION_STEP ** s. It starts with these: small communities
# stand out only at the last, and without the first, communities are split into the cliques within them.
FIRST_STEP, LAST_STEP = -2, 4
LOWEST_STEP = -6
MARGIN = 3  # the sweep goes on while the largest weight is fewer steps than this from an end
NEAR_THE_BEST = 0.98  # such weights count as the largest, or a ring of cliques would end in pairs of them
QUALITY_EXPONENT = 4  # a run whose quality is a sixth below the best keeps half its weight

# From either size on, the sweep takes fewer and ever longer steps, up to a resolution that grows with n.
LARGE_NETWORK, MANY_EDGES = 5_000, 300_000
NODES_PER_RESOLUTION = 200
VERY_MANY_EDGES = 3_000_000  # above this, there are no replicates
SMALL_CLUSTER = 0.1  # a cluster is small beside a neighbour if it has under this share of its total degree

# A component is small if it has under this share of the nodes. Even a random network has such components.
SMALL_COMPONENT = 0.05

# For nearest-neighbour graphs.
MIN_DIP_DEPTH = 3.0  # standard errors; chance gives shallower dips inside a large group
MIN_NEIGHBORS = 4
REPRODUCIBLE = 0.95  # replicates that find separate groups, and cut none, are at least this stable
UNIFORM_GROUPS = (
    "this looks like a nearest-neighbour graph, in which a large, uniform group may be cut into arbitrary "
    "clusters; to keep it whole, cluster the coordinates, or an AnnData that has them in obsm['X_pca']"
)


class ResolutionSweep:
    """Runs the sweep when it is made, and holds the weighted partitions in `runs`.

    Modularity cuts a large, uniform group of a nearest-neighbour graph into pieces. If the nodes'
    `coordinates` are known, each run's clusters are therefore merged unless the density dips between them.
    """

    def __init__(
        self, adjacency: Matrix, is_bipartite: bool, seed: int, bar: tqdm, coordinates: Array | None = None
    ) -> None:
        self.coordinates = coordinates
        self.adjacency, self.is_bipartite, self.seed, self.bar = adjacency, is_bipartite, seed, bar
        self.edges, self.network = Edges(adjacency), NetworKitGraph(adjacency)
        self.rng = np.random.default_rng(seed)
        component = connected_components(adjacency, directed=False)[1]
        *others, largest = np.sort(np.bincount(component)) / len(component)
        self.has_giant_component = largest > 1 / 2 and max(others, default=0) < SMALL_COMPONENT
        # Separate large components are evident, so the description of the labels is not charged for them.
        self.component_code_length = 0 if self.has_giant_component else code_length(component)
        self.runs = self._sweep()

    @property
    def may_cut_uniform_groups(self) -> bool:
        """Whether this looks like a nearest-neighbour graph without coordinates, whose runs are unstable.

        In such a graph many nodes have just the number of neighbours that was sought, and none has fewer.
        """
        n_with_degree = np.bincount(np.diff(self.adjacency.indptr))
        lowest = np.flatnonzero(n_with_degree)[0]
        is_neighbor_graph = lowest >= MIN_NEIGHBORS and n_with_degree[lowest] >= n_with_degree.max() / 4
        is_unstable = sum(run.weight * (run.stability - REPRODUCIBLE) for run in self.runs) < 0
        return bool(self.coordinates is None and is_neighbor_graph and is_unstable)

    def _sweep(self) -> list[Candidate]:
        """Return the runs by resolution, each weighted by its saving, its stability and its quality."""
        n = self.network.n
        is_large = n >= LARGE_NETWORK or self.network.n_edges >= MANY_EDGES
        first, stride, margin = (0, 2, 1) if is_large else (FIRST_STEP, 1, MARGIN)
        max_resolution = max(n / NODES_PER_RESOLUTION, 20) if is_large else np.inf
        steps = {step: self._runs_at(step) for step in range(first, LAST_STEP + 1, stride)}
        while True:
            weighted = self._weighted(dict(sorted(steps.items())))
            weights = {step: max(run.weight for run in runs) for step, runs in weighted.items()}
            best = [step for step in steps if weights[step] > NEAR_THE_BEST * max(weights.values())] or [0]
            low, high = min(steps), max(steps)
            higher = high + (high // 2 + 1 if is_large else 1)
            can_split = steps[high][0].n_clusters <= n / 2 and RESOLUTION_STEP**higher <= max_resolution
            # Runs that are merged by their coordinates come back to the same clusters at any resolution.
            if high - max(best) < margin and can_split and self.coordinates is None:
                steps[higher] = self._runs_at(higher)
            elif max(best) - low < margin and low > LOWEST_STEP and steps[low][0].n_clusters > 1:
                steps[low - stride] = self._runs_at(low - stride)
            else:
                return list(chain(*weighted.values()))

    def _weighted(self, steps: dict[int, list[Candidate]]) -> dict[int, list[Candidate]]:
        """Without the quality, triangles and small cliques let fine partitions outweigh the communities."""
        # If there are no replicates, the adjacent resolutions measure the stability.
        for pair in pairwise(runs[0] for runs in steps.values() if len(runs) == 1):
            agreement = adjusted_rand(pair[0].labels, pair[1].labels)
            for run in pair:
                run.stability = max(run.stability, agreement)
        return {
            step: [
                replace(r, weight=r.weight * r.stability * self.quality(r) ** QUALITY_EXPONENT) for r in runs
            ]
            for step, runs in steps.items()
        }

    def quality(self, run: Candidate) -> float:
        return max(self.edges.modularity(run.labels), 0) * run.stability

    def _runs_at(self, step: int) -> list[Candidate]:
        resolution = round(RESOLUTION_STEP**step, 3)
        if self.network.n_edges > VERY_MANY_EDGES:
            return [self.louvain(resolution)]
        labels = self.network.leiden(resolution, int(self.rng.integers(2**31 - 1)))
        return as_replicates(self._candidate(labels, "Leiden", resolution), self.louvain(resolution))

    def louvain(self, resolution: float) -> Candidate:
        return self._candidate(self.network.louvain(resolution), "Louvain", resolution)

    def _candidate(self, labels: Array, name: str, resolution: float) -> Candidate:
        self.bar.update()
        labels = merge_small_clusters(self.edges, labels)
        if self.coordinates is not None and resolution <= RESOLUTION_STEP**LAST_STEP:
            labels = next(merged_without_dips(self.coordinates, self.adjacency, labels, [MIN_DIP_DEPTH]))
        cost_of_labels = max(code_length(labels) - self.component_code_length, 0)
        saving = self.edges.log_likelihood_gain(labels) - cost_of_labels
        return Candidate(labels, {"estimator": name, "resolution": resolution}, max(saving, 0))


def merge_small_clusters(edges: Edges, labels: Array) -> Array:
    """Merge a small cluster into a much larger neighbour if as many of its edges lead there as stay inside.

    Modularity splits many of them off the communities of a large network, which inflates the count.
    """
    volumes = np.bincount(labels, edges.degrees)
    between = between_clusters(edges.adjacency, labels).tocoo()
    inside = between.diagonal() / 2
    is_small = volumes[between.row] < SMALL_CLUSTER * volumes[between.col]
    merges = np.flatnonzero(is_small & (between.data >= inside[between.row]))
    # Of several neighbours, the one with the most edges is assigned last, and wins.
    merges = merges[np.argsort(between.data[merges], kind="stable")]
    target = np.arange(len(volumes))
    target[between.row[merges]] = between.col[merges]
    while (target != target[target]).any():
        target = target[target]
    return as_partition(target[labels])
