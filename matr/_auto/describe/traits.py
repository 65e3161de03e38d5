"""What sets a cluster apart: facts that hold for many of its items, and for few of the others."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array, Matrix, one_hot
from matr._text import percent

LEAST_GAP = 0.15  # between the two shares; a cluster's own range gains about 0.1 on the others by chance
STANDARD_ERRORS = 2  # that the gap must reach too, as small clusters show wide ones by chance
TAIL = 0.05  # of a cluster's values, left out at each end of its range
ONE_SIDED = 4  # times as many of the others lie below a high range as above it
MISSING, PRESENT = "missing", "present"


@dataclass(frozen=True)
class Trait:
    column: str
    value: str  # such as "high, 207 to 230", "Gentoo" or "present"
    inside: float  # the share of the cluster's items that it holds for
    outside: float  # the same among the other clusters' items
    is_used: bool = True  # whether the clustering saw the column

    @property
    def gap(self) -> float:
        return self.inside - self.outside

    def __str__(self) -> str:
        unused = "" if self.is_used else "; not used"
        return f"{self.column}: {self.value} ({percent(self.inside)} against {percent(self.outside)}{unused})"


class Groups:
    """Items by cluster. `labels` run from 0 without gaps."""

    def __init__(self, labels: Array) -> None:
        self.labels, self.sizes = labels, np.bincount(labels)
        self.members = np.split(np.argsort(labels, kind="stable"), self.sizes.cumsum()[:-1])

    def telling(self, cluster: int, own: Array, total: Array, most: int) -> list[tuple[int, float, float]]:
        """Of facts that hold for `own` items here and `total` in all: the best, each with its two shares."""
        size, n = self.sizes[cluster], len(self.labels)
        if size == n:
            return []
        inside, outside, overall = own / size, (total - own) / (n - size), total / n
        error = np.sqrt(overall * (1 - overall) * (1 / size + 1 / (n - size)))
        gaps = inside - outside
        clear = np.flatnonzero(gaps >= np.maximum(LEAST_GAP, STANDARD_ERRORS * error))
        best = clear[np.argsort(-gaps[clear], kind="stable")[:most]]
        return [(int(at), float(inside[at]), float(outside[at])) for at in best]


def of_indicators(
    groups: Groups, holds: Matrix, facts: list[tuple[str, str]], most: int
) -> list[list[Trait]]:
    """`holds` has a column of zeros and ones for each of the `facts`, a column's name and a value."""
    counts = sparse.csr_array(one_hot(groups.labels).T @ sparse.csr_array(holds, dtype=np.float64))
    counts.sort_indices()
    totals, traits = counts.sum(axis=0), []
    for cluster in range(len(groups.sizes)):
        row = slice(counts.indptr[cluster], counts.indptr[cluster + 1])
        seen = counts.indices[row]
        best = groups.telling(cluster, counts.data[row], totals[seen], most)
        found = []
        for at, inside, outside in best:
            column, value = facts[seen[at]]
            found.append(Trait(column, value, inside, outside))
        traits.append(found)
    return traits


def of_categories(groups: Groups, categories: dict[str, pd.Categorical], most: int) -> list[list[Trait]]:
    blocks, facts = [sparse.csr_array((len(groups.labels), 0))], []
    for name, values in categories.items():
        blocks.append(one_hot(values.codes))
        facts += [(name, values.categories[code] or MISSING) for code in np.unique(values.codes)]
    return of_indicators(groups, sparse.hstack(blocks), facts, most)


def of_ranges(groups: Groups, X: Array, names: list[str], most: int, only_high: bool) -> list[list[Trait]]:
    """The range that holds nine tenths of a cluster's values, where few of the others lie in it."""
    ranges = [usual_range(X[members]) for members in groups.members]
    lows, highs = np.array(ranges).transpose(1, 0, 2)
    below, up_to = np.empty(lows.shape, int), np.empty(lows.shape, int)
    for at, column in enumerate(X.T):
        ordered = np.sort(column)
        below[:, at] = ordered.searchsorted(lows[:, at], side="left")
        up_to[:, at] = ordered.searchsorted(highs[:, at], side="right")
    within = np.where(np.isnan(lows), 0, up_to - below)
    above = (~np.isnan(X)).sum(axis=0) - up_to

    traits = []
    for cluster, members in enumerate(groups.members):
        rows, low, high = X[members], lows[cluster], highs[cluster]
        others_below = below[cluster] - (rows < low).sum(axis=0)
        others_above = above[cluster] - (rows > high).sum(axis=0)
        own, found = ((rows >= low) & (rows <= high)).sum(axis=0), []
        for at, inside, outside in groups.telling(cluster, own, within[cluster], most):
            height = _height(others_below[at], others_above[at])
            if height == "high" or not only_high:
                found.append(Trait(names[at], f"{height}, {_span(low[at], high[at])}", inside, outside))
        traits.append(found)
    return traits


def usual_range(rows: Array) -> tuple[Array, Array]:
    """Rounded outwards before anything is counted, so that the shares are those of the range as printed."""
    ordered, last = np.sort(rows, axis=0), np.maximum((~np.isnan(rows)).sum(axis=0) - 1, 0)
    cut, columns = (TAIL * last).astype(int), np.arange(rows.shape[1])
    low, high = ordered[cut, columns], ordered[last - cut, columns]
    is_span = high > low
    decimals = np.clip(2 - np.floor(np.log10(np.where(is_span, high - low, 1))), -300, 300)
    # Only one of the two is not 1: dividing by 100 is exact where multiplying by 0.01 is not.
    times, over = 10 ** decimals.clip(min=0), 10 ** (-decimals).clip(min=0)
    rounded_low = np.floor((low * times / over).round(6)) * over / times
    rounded_high = np.ceil((high * times / over).round(6)) * over / times
    return np.where(is_span, rounded_low, low), np.where(is_span, rounded_high, high)


def _height(others_below: int, others_above: int) -> str:
    if others_below > ONE_SIDED * others_above:
        return "high"
    return "low" if others_above > ONE_SIDED * others_below else "middling"


def _span(low: float, high: float) -> str:
    return written(low) if low == high else f"{written(low)} to {written(high)}"


def written(number: float) -> str:
    """Without a thousands mark in four digits, which may be a year."""
    return f"{number:z,.15g}" if abs(number) >= 10_000 else f"{number:z.12g}"
