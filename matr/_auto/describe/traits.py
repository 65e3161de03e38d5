"""Traits, which set a cluster apart: facts that hold for many of its items and for few of the others."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array, Matrix, one_hot
from matr._utils.text import percent

# A trait's share inside the cluster must exceed its share outside by this much. Even in random data, a range
# that is fitted to a cluster covers about 0.1 more of it than of the other items.
MIN_DIFFERENCE = 0.15
STANDARD_ERRORS = 2  # the difference must reach this too, as small clusters show large ones by chance
TAIL = 0.05  # the share of a cluster's values that is left out at each end of its range
ONE_SIDED = 4  # a range is called high if so many times more of the other items lie below it than above
MISSING, PRESENT = "missing", "present"


@dataclass(frozen=True)
class Trait:
    column: str
    value: str  # such as "high, 207 to 230", "Gentoo" or "present"
    inside: float  # the share of the cluster's items that it holds for
    outside: float  # the same among the other clusters' items
    is_used: bool = True  # whether the clustering saw the column

    @property
    def difference(self) -> float:
        return self.inside - self.outside

    def __str__(self) -> str:
        unused = "" if self.is_used else "; not used"
        return f"{self.column}: {self.value} ({percent(self.inside)} against {percent(self.outside)}{unused})"


class Groups:
    """The items of each cluster. `labels` run from 0, and no number is skipped."""

    def __init__(self, labels: Array) -> None:
        self.labels, self.sizes = labels, np.bincount(labels)
        self.members = np.split(np.argsort(labels, kind="stable"), self.sizes.cumsum()[:-1])

    def most_distinctive(
        self, cluster: int, own: Array, total: Array, limit: int
    ) -> list[tuple[int, float, float]]:
        """Return the index of each of the best facts, with its share inside the cluster and outside.

        Fact i holds for ``own[i]`` items of the cluster, and for ``total[i]`` of all the items.
        """
        size, n = self.sizes[cluster], len(self.labels)
        if size == n:
            return []
        inside, outside, overall = own / size, (total - own) / (n - size), total / n
        error = np.sqrt(overall * (1 - overall) * (1 / size + 1 / (n - size)))
        differences = inside - outside
        clear = np.flatnonzero(differences >= np.maximum(MIN_DIFFERENCE, STANDARD_ERRORS * error))
        best = clear[np.argsort(-differences[clear], kind="stable")[:limit]]
        return [(int(index), float(inside[index]), float(outside[index])) for index in best]


def of_indicators(
    groups: Groups, holds: Matrix, facts: list[tuple[str, str]], limit: int
) -> list[list[Trait]]:
    """Return each cluster's best traits among the `facts`, which are pairs of a column's name and a value.

    `holds` has a column of zeros and ones for each fact, which says for which items it holds.
    """
    counts = sparse.csr_array(one_hot(groups.labels).T @ sparse.csr_array(holds, dtype=np.float64))
    counts.sort_indices()
    totals, traits = counts.sum(axis=0), []
    for cluster in range(len(groups.sizes)):
        row = slice(counts.indptr[cluster], counts.indptr[cluster + 1])
        seen = counts.indices[row]
        best = groups.most_distinctive(cluster, counts.data[row], totals[seen], limit)
        found = []
        for index, inside, outside in best:
            column, value = facts[seen[index]]
            found.append(Trait(column, value, inside, outside))
        traits.append(found)
    return traits


def of_categories(groups: Groups, categories: dict[str, pd.Categorical], limit: int) -> list[list[Trait]]:
    blocks, facts = [sparse.csr_array((len(groups.labels), 0))], []
    for name, values in categories.items():
        blocks.append(one_hot(values.codes))
        facts += [(name, values.categories[code] or MISSING) for code in np.unique(values.codes)]
    return of_indicators(groups, sparse.hstack(blocks), facts, limit)


def of_ranges(groups: Groups, X: Array, names: list[str], limit: int, only_high: bool) -> list[list[Trait]]:
    """Return each cluster's best ranges: those that hold 90% of its values and few of the other items'."""
    ranges = [usual_range(X[members]) for members in groups.members]
    lows, highs = np.array(ranges).transpose(1, 0, 2)
    below, up_to = np.empty(lows.shape, int), np.empty(lows.shape, int)
    for index, column in enumerate(X.T):
        ordered = np.sort(column)
        below[:, index] = ordered.searchsorted(lows[:, index], side="left")
        up_to[:, index] = ordered.searchsorted(highs[:, index], side="right")
    within = np.where(np.isnan(lows), 0, up_to - below)
    above = (~np.isnan(X)).sum(axis=0) - up_to

    traits = []
    for cluster, members in enumerate(groups.members):
        rows, low, high = X[members], lows[cluster], highs[cluster]
        others_below = below[cluster] - (rows < low).sum(axis=0)
        others_above = above[cluster] - (rows > high).sum(axis=0)
        own, found = ((rows >= low) & (rows <= high)).sum(axis=0), []
        for index, inside, outside in groups.most_distinctive(cluster, own, within[cluster], limit):
            direction = _direction(others_below[index], others_above[index])
            if direction == "high" or not only_high:
                value = f"{direction}, {_span(low[index], high[index])}"
                found.append(Trait(names[index], value, inside, outside))
        traits.append(found)
    return traits


def usual_range(rows: Array) -> tuple[Array, Array]:
    """Return the range of each column without its tails.

    It is rounded outwards before anything is counted, so that the shares are those of the range as printed.
    """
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


def _direction(others_below: int, others_above: int) -> str:
    if others_below > ONE_SIDED * others_above:
        return "high"
    return "low" if others_above > ONE_SIDED * others_below else "middling"


def _span(low: float, high: float) -> str:
    return format_number(low) if low == high else f"{format_number(low)} to {format_number(high)}"


def format_number(number: float) -> str:
    """Format a number. One of four digits gets no thousands separator, as it may be a year."""
    return f"{number:z,.15g}" if abs(number) >= 10_000 else f"{number:z.12g}"
