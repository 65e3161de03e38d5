"""Dips in the density of points. A border between two clusters is real only if the density dips there.

The depth of a dip is the shortfall of points in it against the lower peak, in Poisson standard errors.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import xlogy

from matr._utils.matrices import Array, Matrix, between_clusters, dense
from matr._utils.partitions import as_partition

N_TESTED_NEIGHBORS = 4  # each cluster is tested against the clusters that it has the most edges to
MIN_EDGE_WEIGHT = 0.1  # two clusters with less edge weight between them are not adjacent
SIGNIFICANT_DIP = 4.5  # the deepest of all the dips in a histogram of uniform data seldom reaches this
EVEN_BINS_RANGE = 10  # bins are about equally wide within this many interquartile ranges of the median
# Points are counted in windows on a line that has the two clusters' means at 0 and 1.
# Each entry is a half-width, and the centres at which a dip is sought.
WINDOWS = [(0.25, np.array([0.4, 0.5, 0.6])), (0.125, np.linspace(0.25, 0.75, 5))]


def merged_without_dips(X: Array, adjacency: Matrix, labels: Array, depths: list[float]) -> Iterator[Array]:
    """Yield, for each of the increasing `depths`, the labels after merging clusters with a shallower dip.

    `adjacency` is a nearest-neighbour graph, and says which clusters are adjacent. Dips are measured between
    the given clusters only, and averaged along the border of merged ones. Measuring them again after a merge
    would find a false dip between two long arcs of a ring.
    """
    between = dense(between_clusters(adjacency, labels))
    np.fill_diagonal(between, 0)
    tested = np.zeros(between.shape, bool)
    closest = np.argsort(-between, axis=1, kind="stable")[:, :N_TESTED_NEIGHBORS]
    np.put_along_axis(tested, closest, True, axis=1)
    between *= (tested | tested.T) & (between >= MIN_EDGE_WEIGHT)

    clusters = np.split(X[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels))[:-1])
    weighted_depth = np.zeros_like(between)
    for a, b in np.argwhere(np.triu(between)):
        weighted_depth[a, b] = weighted_depth[b, a] = between[a, b] * dip_depth(clusters[a], clusters[b])

    group = np.arange(len(between))
    for min_depth in depths:
        while np.triu(between, 1).any():
            borders = np.nonzero(np.triu(between, 1))
            depth = weighted_depth[borders] / between[borders]
            if depth.min() >= min_depth:
                break
            a, b = (ends[depth.argmin()] for ends in borders)
            for table in between, weighted_depth:
                table[a] += table[b]
                table[:, a] += table[:, b]
                table[b] = table[:, b] = 0
            group[group == b] = a
        yield as_partition(group[labels])


def dip_depth(a: Array, b: Array) -> float:
    """Return the depth of the density dip between two clusters of rows, along their linear discriminant."""
    if (projected := _on_discriminant(a, b)) is None:
        return 0.0
    peaks, line = np.array([np.median(side) for side in projected]), np.sort(np.concatenate(projected))

    def min_count_near(centres: Array, half_width: float) -> int:
        return int((line.searchsorted(centres + half_width) - line.searchsorted(centres - half_width)).min())

    counts = [(min_count_near(peaks, width), min_count_near(centres, width)) for width, centres in WINDOWS]
    return max((peak - dip) / np.sqrt(max(peak + dip, 1)) for peak, dip in counts)


def _on_discriminant(a: Array, b: Array) -> tuple[Array, Array] | None:
    """Project each half of the rows on the discriminant that is fitted to the other half.

    An in-sample discriminant overfits in high dimensions, and would separate any two sets of rows.
    """
    if min(len(a), len(b)) < 4:
        return None
    on_line = np.empty(len(a)), np.empty(len(b))
    for half in 0, 1:
        train = a[1 - half :: 2], b[1 - half :: 2]
        means = [rows.mean(axis=0) for rows in train]
        residuals = np.concatenate(
            [(rows - mean) / len(rows) ** 0.5 for rows, mean in zip(train, means, strict=True)]
        )
        scatter = residuals.T @ residuals
        ridge = np.trace(scatter) / len(residuals) + 1e-12
        direction = np.linalg.solve(scatter + ridge * np.eye(len(scatter)), means[1] - means[0])
        first, second = a[half::2] @ direction, b[half::2] @ direction
        start, length = first.mean(), second.mean() - first.mean()
        if length <= 0:
            return None
        on_line[0][half::2], on_line[1][half::2] = (first - start) / length, (second - start) / length
    return on_line


def histogram_dips(values: Array, n_bins: int, min_depth: float) -> list[float]:
    """Return the positions at which a histogram of `values` has a dip of at least `min_depth`."""
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
    # Bins widen far from the middle, or an outlier would leave one bin for all the rest.
    scale = EVEN_BINS_RANGE * ((high - low) or np.ptp(values) or 1)
    counts, edges = np.histogram(np.arcsinh((values - middle) / scale), n_bins)
    edges = middle + scale * np.sinh(edges)

    def cuts(start: int, stop: int) -> list[float]:
        part = counts[start:stop]
        if len(part) < 3:
            return []
        # A dip is a run of bins. It is compared with the lower of the highest bins on its two sides.
        first, last = (index + 1 for index in np.triu_indices(len(part) - 2))
        left, right = np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1]
        peak, width = np.minimum(left[first - 1], right[last + 1]), last - first + 1
        inside = np.cumsum(part)[last] - np.cumsum(part)[first - 1]
        rate = np.maximum((peak + inside) / (1 + width), 1e-9)
        deviance = 2 * (xlogy(peak, peak / rate) + xlogy(inside, inside / (width * rate))) * (peak > rate)
        if deviance.max() < min_depth**2:
            return []
        begin, end = start + first[deviance.argmax()], start + last[deviance.argmax()] + 1
        lowest = begin + np.flatnonzero(counts[begin:end] == counts[begin:end].min())
        at = int(lowest[len(lowest) // 2])
        return [*cuts(start, at), (edges[at] + edges[at + 1]) / 2, *cuts(at + 1, stop)]

    return cuts(0, n_bins)
