"""Leiden and Louvain over a range of resolutions: the ensemble for a network.

A run's weight starts from its saving: the nats by which the partition shortens the description of the edges
(minimum description length). A run that saves nothing is left out of the ensemble. Each resolution is run
twice, and the adjusted Rand index between these replicates is their stability.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from tqdm import tqdm

from matr._ensemble.candidate import RESOLUTION_STEP, Candidate, adjusted_rand, as_replicates
from matr._ensemble.density_dips import merged_without_dips
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix
from matr._utils.partitions import as_partition, code_length
from matr.clusterers._leiden import N_PASSES, NetworKitGraph

# Step s of the sweep has the resolution RESOLUTION_STEP ** s.
LOWEST_STEP = -6
ALWAYS_UP_TO_STEP = 4  # small communities stand out only from here on; above it, more steps are skipped
ALWAYS_DOWN_TO_STEP = -2  # in a sparse network fine partitions save most, but coarse ones must take part too
PATIENCE = 3  # the sweep ends after this many steps without a saving near the best
# A saving counts as near the best from this share of it, so that the sweep continues across a plateau.
NEAR_THE_BEST = 0.98
QUALITY_EXPONENT = 4  # a run whose quality is a sixth below the best keeps half its weight

# From either size on, every other step is skipped, which halves the time.
LARGE_NETWORK, MANY_EDGES = 5_000, 300_000
VERY_MANY_EDGES = 3_000_000  # above this, there are no replicates

# A component is small if it has under this share of the nodes. Even a random network has such components.
SMALL_COMPONENT = 0.05
# A cluster is small beside a neighbour if it has under this share of its total degree.
SMALL_CLUSTER = 0.1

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
        steps = self._sweep()
        self.runs = [run for step in sorted(steps) for run in steps[step]]
        self._set_weights(steps)

    def improve(self, run: Candidate) -> bool:
        """Repeat a run with more passes. If that raises its modularity, update it and return True."""
        if self.network.n_edges > VERY_MANY_EDGES:
            return False
        resolution = run.params["resolution"]
        longer = self._candidate(self.network.leiden(resolution, self.seed, N_PASSES), "Leiden", resolution)
        before, after = (self.edges.modularity(labels, resolution) for labels in (run.labels, longer.labels))
        if is_better := longer.weight > 0 and after > before:
            run.labels, run.params = longer.labels, longer.params
        return is_better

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

    @property
    def _stride(self) -> int:
        return 1 if self.network.n < LARGE_NETWORK and self.network.n_edges < MANY_EDGES else 2

    def _sweep(self) -> dict[int, list[Candidate]]:
        """Return the runs of each step, going up and then down from resolution 1 until the saving falls."""
        steps: dict[int, list[Candidate]] = {}

        def is_past_the_best(step: int) -> bool:
            savings = {other: max(run.weight for run in runs) for other, runs in steps.items()}
            best = [other for other in savings if savings[other] > NEAR_THE_BEST * max(savings.values())]
            return min(abs(step - other) for other in best or [0]) >= PATIENCE

        n, step = self.adjacency.shape[0], 0
        while True:
            steps[step] = self._runs_at(step)
            # Merged runs come back to the same clusters, so their saving would never fall.
            is_done = self.coordinates is not None or is_past_the_best(step)
            if steps[step][0].n_clusters > n / 2 or (step >= ALWAYS_UP_TO_STEP and is_done):
                break
            step += self._stride if step < ALWAYS_UP_TO_STEP else self._stride + 1
        step = 0
        while step > LOWEST_STEP and steps[step][0].n_clusters > 1 and not is_past_the_best(step):
            step -= self._stride
            steps[step] = self._runs_at(step)
        if ALWAYS_DOWN_TO_STEP not in steps and self._stride == 1:
            steps[ALWAYS_DOWN_TO_STEP] = self._runs_at(ALWAYS_DOWN_TO_STEP)
        return steps

    def _set_weights(self, steps: dict[int, list[Candidate]]) -> None:
        """Turn each run's saving into its weight."""
        for step, runs in steps.items():
            # A run also represents the steps that were skipped on the way to it from resolution 1.
            distances = [abs(step - other) for other in steps if abs(other) < abs(step) and other * step >= 0]
            for run in runs:
                run.weight *= min(distances, default=self._stride)
                run.weight *= run.stability if len(runs) > 1 else 1
        if len(self.runs) == len(steps):  # without replicates, the adjacent resolutions measure the stability
            for pair in pairwise(self.runs):
                agreement = adjusted_rand(pair[0].labels, pair[1].labels)
                for run in pair:
                    run.stability = max(run.stability, agreement)
        self._discount_poor_runs([run for run in self.runs if run.weight > 0])

    def _discount_poor_runs(self, runs: list[Candidate]) -> None:
        """Lower the weight of runs whose quality, modularity times stability, is below the best.

        Savings alone mislead in two ways. Triangles and small cliques let fine partitions save as much as the
        communities do, and one coarse partition returns at many resolutions.
        """
        qualities = np.array([self.edges.modularity(run.labels) * run.stability for run in runs])
        if qualities.max(initial=0) > 0:
            for run, quality in zip(runs, qualities, strict=True):
                run.weight *= (max(quality, 0) / qualities.max()) ** QUALITY_EXPONENT

    def _runs_at(self, step: int) -> list[Candidate]:
        resolution = round(RESOLUTION_STEP**step, 3)
        if self.network.n_edges > VERY_MANY_EDGES:
            return [self.louvain(resolution)]
        return as_replicates(self._leiden(resolution), self.louvain(resolution))

    def _leiden(self, resolution: float) -> Candidate:
        seed = int(self.rng.integers(2**31 - 1))
        return self._candidate(self.network.leiden(resolution, seed), "Leiden", resolution)

    def louvain(self, resolution: float) -> Candidate:
        return self._candidate(self.network.louvain(resolution), "Louvain", resolution)

    def _candidate(self, labels: Array, name: str, resolution: float) -> Candidate:
        self.bar.update()
        labels = merge_small_clusters(self.edges, labels)
        if self.coordinates is not None and resolution <= RESOLUTION_STEP**ALWAYS_UP_TO_STEP:
            labels = next(merged_without_dips(self.coordinates, self.adjacency, labels, [MIN_DIP_DEPTH]))
        cost_of_labels = max(code_length(labels) - self.component_code_length, 0)
        saving = self.edges.log_likelihood_gain(labels) - cost_of_labels
        return Candidate(labels, {"estimator": name, "resolution": resolution}, max(saving, 0))


def merge_small_clusters(edges: Edges, labels: Array) -> Array:
    """Merge a small cluster into a much larger neighbour if as many of its edges lead there as stay inside.

    High resolutions split such small clusters off true communities, and they would inflate the count.
    """
    volumes = np.bincount(labels, edges.degrees)
    nodes = np.flatnonzero((volumes < SMALL_CLUSTER * volumes.max())[labels])
    if not nodes.size:
        return labels
    entries = edges.adjacency[nodes].tocoo()
    ends = labels[nodes[entries.row]], labels[entries.col]
    is_inside, is_to_larger = ends[0] == ends[1], volumes[ends[0]] < SMALL_CLUSTER * volumes[ends[1]]
    inside = np.bincount(ends[0], entries.data * is_inside, len(volumes)) / 2
    to_larger = sparse.coo_array(
        (entries.data[is_to_larger], (ends[0][is_to_larger], ends[1][is_to_larger])), (len(volumes),) * 2
    )
    to_larger.sum_duplicates()
    merges = np.flatnonzero(to_larger.data >= inside[to_larger.row])
    merges = merges[np.argsort(to_larger.data[merges], kind="stable")]
    target = np.arange(len(volumes))
    # The merges are sorted by weight, so of several neighbours the strongest is assigned last, and wins.
    target[to_larger.row[merges]] = to_larger.col[merges]
    while (target != target[target]).any():
        target = target[target]
    return as_partition(target[labels]) if merges.size else labels
