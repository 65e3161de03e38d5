"""Valleys in the density of points. A cut that runs through none is an accident of the sample."""

from collections.abc import Iterator

import numpy as np
from scipy.special import xlogy

from matr._consensus import as_partition
from matr._matrices import Array, Matrix, dense, one_hot

TESTED_NEIGHBOURS = 4  # of each cluster: those that it has most links to
LEAST_CONTACT = 0.1  # of one close link: clusters with less between them do not touch
DEEP_VALLEY = 4.5  # standard errors; the deepest of all that are tried in a flat histogram seldom reaches it
EVEN_BINS_REACH = 10  # interquartile ranges
# Windows on a line with the two clusters' means at 0 and 1: a half-width, and where a valley is sought.
WINDOWS = [(0.25, np.array([0.4, 0.5, 0.6])), (0.125, np.linspace(0.25, 0.75, 5))]


def merged_across_shallows(
    X: Array, adjacency: Matrix, labels: Array, depths: list[float]
) -> Iterator[Array]:
    """For each of the rising `depths`, `labels` with no border left whose valley is shallower.

    Depths are in standard errors. They are measured between the given clusters only, and averaged along a
    border: two long arcs of a ring would show a false valley.
    """
    members = one_hot(labels)
    contact = dense(members.T @ (adjacency @ members))
    np.fill_diagonal(contact, 0)
    tested = np.zeros(contact.shape, bool)
    closest = np.argsort(-contact, axis=1, kind="stable")[:, :TESTED_NEIGHBOURS]
    np.put_along_axis(tested, closest, True, axis=1)
    contact *= (tested | tested.T) & (contact >= LEAST_CONTACT)

    clusters = np.split(X[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels))[:-1])
    weighted_depth = np.zeros_like(contact)
    for a, b in np.argwhere(np.triu(contact)):
        weighted_depth[a, b] = weighted_depth[b, a] = contact[a, b] * depth_between(clusters[a], clusters[b])

    group = np.arange(len(contact))
    for least in depths:
        while np.triu(contact, 1).any():
            borders = np.nonzero(np.triu(contact, 1))
            depth = weighted_depth[borders] / contact[borders]
            if depth.min() >= least:
                break
            a, b = (ends[depth.argmin()] for ends in borders)
            for table in contact, weighted_depth:
                table[a] += table[b]
                table[:, a] += table[:, b]
                table[b] = table[:, b] = 0
            group[group == b] = a
        yield as_partition(group[labels])


def depth_between(a: Array, b: Array) -> float:
    """By how many standard errors the rows thin out between two clusters, along their discriminant."""
    if (projected := _project(a, b)) is None:
        return 0.0
    peaks, line = np.array([np.median(side) for side in projected]), np.sort(np.concatenate(projected))

    def fewest_near(places: Array, half_width: float) -> int:
        return int((line.searchsorted(places + half_width) - line.searchsorted(places - half_width)).min())

    counts = [(fewest_near(peaks, width), fewest_near(places, width)) for width, places in WINDOWS]
    return max((peak - valley) / np.sqrt(max(peak + valley, 1)) for peak, valley in counts)


def _project(a: Array, b: Array) -> tuple[Array, Array] | None:
    """Each half of the rows on the other half's discriminant. With many columns, its own parts any rows."""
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


def cuts_on_a_line(values: Array, n_bins: int, least: float) -> list[float]:
    """Where a histogram of `values` has valleys at least that many standard errors deep."""
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
    # Bins widen far from the middle, or an outlier would leave one bin for all the rest.
    reach = EVEN_BINS_REACH * ((high - low) or np.ptp(values) or 1)
    counts, edges = np.histogram(np.arcsinh((values - middle) / reach), n_bins)
    edges = middle + reach * np.sinh(edges)

    def cuts(start: int, stop: int) -> list[float]:
        part = counts[start:stop]
        if len(part) < 3:
            return []
        # A valley is a run of bins, set against the fullest bin on its emptier side.
        first, last = (index + 1 for index in np.triu_indices(len(part) - 2))
        left, right = np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1]
        peak, width = np.minimum(left[first - 1], right[last + 1]), last - first + 1
        inside = np.cumsum(part)[last] - np.cumsum(part)[first - 1]
        rate = np.maximum((peak + inside) / (1 + width), 1e-9)
        deviance = 2 * (xlogy(peak, peak / rate) + xlogy(inside, inside / (width * rate))) * (peak > rate)
        if deviance.max() < least**2:
            return []
        begin, end = start + first[deviance.argmax()], start + last[deviance.argmax()] + 1
        lowest = begin + np.flatnonzero(counts[begin:end] == counts[begin:end].min())
        at = int(lowest[len(lowest) // 2])
        return [*cuts(start, at), (edges[at] + edges[at + 1]) / 2, *cuts(at + 1, stop)]

    return cuts(0, n_bins)
