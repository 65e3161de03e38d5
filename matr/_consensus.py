"""The consensus trace: the paper's criterion, with the candidates themselves as the similarity.

A partition into r clusters has the normalised clustering matrix X. Then X̃ = (X − E/n)/√(r − 1) has norm 1
whatever r is, so sizes can be compared. With Ŝ = Σ w_j X̃_j, a candidate scores Σ w_j ⟨X̃_j, X̃⟩.
Partitions here number their clusters from 0 without gaps, and -1 is noise.
"""

import math

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from matr._matrices import Array, Matrix, degrees

N_NEIGHBORS = 15  # the usual choice, as in scanpy and UMAP


def neighborhood_size(n: int) -> int:
    """Fewer than usual among few rows, where a neighbourhood would outgrow a cluster."""
    return min(N_NEIGHBORS, max(math.isqrt(n), 2), n - 1)


def as_partition(labels: Array) -> Array:
    """Clusters numbered in order of appearance, so that equal partitions are equal arrays."""
    partition, clustered = np.full(len(labels), -1, np.int32), labels >= 0
    _, first, codes = np.unique(labels[clustered], return_index=True, return_inverse=True)
    partition[clustered] = np.argsort(np.argsort(first))[codes]
    return partition


def overlaps(candidates: list[Array], voters: list[Array]) -> Array:
    """⟨X̃_a, X̃_b⟩ for each candidate a and voter b: 1 for equal partitions, near 0 for unrelated ones."""
    distinct: dict[bytes, int] = {}
    numbers = [distinct.setdefault(labels.tobytes(), len(distinct)) for labels in candidates + voters]
    partitions = dict(zip(numbers, map(_Sized, candidates + voters), strict=True))
    rows, columns = numbers[: len(candidates)], numbers[len(candidates) :]
    table = np.zeros((len(distinct),) * 2)
    for a, b in {(min(a, b), max(a, b)) for a in set(rows) for b in set(columns)}:
        table[a, b] = table[b, a] = partitions[a].overlap(partitions[b])
    return table[np.ix_(rows, columns)]


class _Sized:
    """A partition with what `overlap` needs. Noise is in no cluster, so its rows of X are zero."""

    def __init__(self, labels: Array) -> None:
        self.codes = labels + 1
        sizes = np.bincount(self.codes)
        self.inverse_sizes = np.r_[0, 1 / sizes[1:]]
        self.covered = 1 - sizes[0] / len(labels)
        self.norm = math.sqrt(len(sizes) - 2 * self.covered) if len(sizes) > 2 else 0

    def overlap(self, other: "_Sized") -> float:
        if not (self.norm and other.norm):
            return 0.0
        a, b, shared = contingency(self.codes, other.codes)
        inner = (shared**2 * self.inverse_sizes[a]) @ other.inverse_sizes[b]
        return (inner - self.covered - other.covered + 1) / (self.norm * other.norm)


def contingency(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """The pairs of clusters that share items, and how many they share."""
    width = int(second.max()) + 1
    n_cells = (int(first.max()) + 1) * width
    cells = first.astype(np.int32 if n_cells < 2**31 else np.int64) * width + second
    if n_cells <= len(cells):
        counts = np.bincount(cells)
        cells = np.flatnonzero(counts)
        counts = counts[cells]
    else:
        cells, counts = np.unique(cells, return_counts=True)
    return cells // width, cells % width, counts.astype(float)


def adjusted_rand(first: Array, second: Array) -> float:
    """As scikit-learn's, which spends longer on its checks than Leiden does on a small network."""
    n = len(first)
    sizes = np.bincount(first), np.bincount(second), contingency(first, second)[2]
    a, b, both = (float(size @ (size - 1)) for size in sizes)
    expected = a * b / max(n * (n - 1), 1)
    return 1.0 if a == b == both else (both - expected) / ((a + b) / 2 - expected)


class Links:
    """A network's edges, and how well a partition accounts for them. These give the weights w_j."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = sparse.csr_array(adjacency, dtype=np.float64)
        edges = sparse.triu(self.adjacency, 1, format="coo")
        self.first, self.second, self.weights = edges.row, edges.col, edges.data
        self.degrees = degrees(self.adjacency) - self.adjacency.diagonal()
        self.total = float(self.weights.sum())

    def modularity(self, labels: Array, resolution: float = 1.0) -> float:
        inside, expected = self._shares_inside(labels)
        return inside - resolution * expected

    def leak(self, labels: Array) -> float:
        """The share of the weight that runs between clusters."""
        return 1 - self._shares_inside(labels)[0]

    def evidence(self, labels: Array) -> float:
        """The log-likelihood gained by one rate inside clusters and a lower one between them."""
        inside, expected = self._shares_inside(labels)
        if inside <= expected + 1e-12:
            return 0.0
        between = max(1 - inside, 0)
        return self.total * float(xlogy(inside, inside / expected) + xlogy(between, between / (1 - expected)))

    def _shares_inside(self, labels: Array) -> tuple[float, float]:
        """The share of the weight that stays in a cluster, and what the degrees alone would give."""
        if not self.total:
            return 0.0, 0.0
        ends = labels.take(self.first)
        inside = self.weights @ ((ends == labels.take(self.second)) & (ends >= 0))
        volumes = np.bincount(labels + 1, self.degrees)[1:] / (2 * self.total)
        return round(float(inside / self.total), 12), round(float(volumes @ volumes), 12)


def code_length(labels: Array) -> float:
    """The nats needed to name every item's cluster."""
    sizes = np.bincount(labels)
    return float(-xlogy(sizes, sizes / len(labels)).sum())
