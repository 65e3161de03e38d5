"""The ensemble as a similarity for any clusterer's labels, built by the same methods as the commands use."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import homogeneity_score
from tqdm import tqdm

from matr._ensemble.candidate import Candidate
from matr._ensemble.categories import MIN_ROWS, LatentClassCandidates
from matr._ensemble.consensus import weighted_agreements
from matr._ensemble.edge_weights import rescale_weights
from matr._ensemble.numeric_candidates import NumericCandidates
from matr._ensemble.resolution_sweep import ResolutionSweep
from matr._ensemble.sample import draw_sample
from matr._ensemble.tendency import are_duplicates_of_few_rows, has_clusters
from matr._utils.matrices import Array, Matrix
from matr._utils.order import reordered
from matr._utils.partitions import as_partition
from matr._utils.samples import one_copy

NEARLY_ALL = 0.9  # of a perfect agreement


@dataclass
class Members:
    """Weighted partitions of some `items` of the data: a sample of the rows, or the nodes with edges."""

    items: Array
    runs: list[Candidate]
    has_clusters: bool
    may_cut_uniform_groups: bool = False

    def __post_init__(self) -> None:
        distinct: dict[bytes, Candidate] = {}
        for run in self.runs:
            if run.weight > 0:
                labels = as_partition(run.labels)
                distinct.setdefault(labels.tobytes(), Candidate(labels, {})).weight += run.weight
        self.runs = list(distinct.values())

    def score(self, labels: Array, n_clusters: int | None = None) -> float:
        """Return the mean agreement of the members with `labels`, which cover all items of the data.

        If `n_clusters` is fixed, a member with fewer counts less, as it cannot place all the borders.
        """
        return self._score(as_partition(labels[self.items]), n_clusters)

    @cached_property
    def best(self) -> tuple[Candidate, float]:
        """The member that agrees best with all of them, and its score."""
        scored = [(run, self._score(run.labels, None)) for run in self.runs]
        return max(
            scored,
            key=lambda pair: pair[1],
            default=(Candidate(np.zeros(len(self.items) or 1, int), {}), 0.0),
        )

    def refines(self, other: "Members") -> bool:
        """Tell whether these members agree on a division of the clusters that the `other` ones favour."""
        (fine, score), coarse = self.best, other.best[0]
        if fine.n_clusters <= coarse.n_clusters or not np.array_equal(self.items, other.items):
            return False
        return min(score, homogeneity_score(coarse.labels, fine.labels)) >= NEARLY_ALL

    def _score(self, labels: Array, n_clusters: int | None) -> float:
        if not self.runs:
            return 0.0
        weights = [run.weight * min(run.n_clusters / (n_clusters or 1), 1) ** 2 for run in self.runs]
        agreements = weighted_agreements(labels, [run.labels for run in self.runs])
        return float(np.average(agreements, weights=weights))


def of_numbers(points: Array, items: Array, seed: int, bar: tqdm) -> Members:
    """`points` has the coordinates of the `items`."""
    rows, distinct_row, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    if len(rows) < MIN_ROWS or are_duplicates_of_few_rows(rows, counts):
        return Members(items, [Candidate(distinct_row, {}, weight=1)], has_clusters=len(rows) > 1)
    sample = draw_sample(rows, counts, None, seed, verbose=False)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        runs = NumericCandidates(sample.rows, seed, bar).candidates
    nearest, is_clustered = sample.nearest[distinct_row], has_clusters(sample.jittered, seed)
    return Members(items, [replace(run, labels=run.labels[nearest]) for run in runs], is_clustered)


def of_categories(rows: Array, n_values: list[int], items: Array, seed: int, bar: tqdm) -> Members:
    """`rows` has the numbers of the `items`, and then their codes, as `EncodedRows.of` takes them."""
    kept = one_copy(rows.T, len(rows))
    items, runs = items[kept], LatentClassCandidates(rows[kept], n_values, seed, bar).sweep()
    if any(run.weight for run in runs):
        return Members(items, runs, has_clusters=True)
    return Members(items, [replace(run, weight=run.stability) for run in runs], has_clusters=False)


def of_network(adjacency: Matrix, coordinates: Array | None, seed: int, bar: tqdm) -> Members:
    """`adjacency` is symmetric, and `coordinates` are those from which it was built, if any."""
    upper = sparse.triu(adjacency, 1, format="csr")
    adjacency = sparse.csr_array(upper + upper.T)
    items = np.flatnonzero(np.diff(adjacency.indptr))
    if not items.size:
        return Members(items, [], has_clusters=False)
    adjacency, is_signed = reordered(adjacency, items), bool(adjacency.data.min() < 0)
    rescale_weights(adjacency, use_weights=True, is_signed=is_signed)
    if is_signed:
        from matr._ensemble.signed import SignedPartitioner  # slow to import

        runs = SignedPartitioner(adjacency, seed).weighted_runs()
        return Members(items, runs, has_clusters=any(run.weight for run in runs))
    sweep = ResolutionSweep(adjacency, False, seed, bar, None if coordinates is None else coordinates[items])
    if any(run.weight for run in sweep.runs):
        return Members(items, sweep.runs, True, sweep.may_cut_uniform_groups)
    # No run shortens the description of the edges, but there may be communities that are too faint for that.
    runs = [replace(run, weight=sweep.quality(run)) for run in sweep.runs]
    return Members(items, runs, has_clusters=False)
