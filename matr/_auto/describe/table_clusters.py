"""Describing a table's clusters, in the user's own columns and units."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from matr._auto.describe import traits
from matr._auto.describe.external_columns import ExternalColumns, external_columns
from matr._auto.describe.layouts import MAX_DRAWN, Layout, Picture, RowLayout
from matr._auto.describe.profile import N_EXAMPLES, Profile
from matr._auto.describe.single_column import ExplainingColumn, best_single_column
from matr._auto.describe.traits import MISSING, Groups, Trait, usual_range
from matr._auto.prepare import Preparation
from matr._utils.matrices import Array, Matrix, dense
from matr._utils.samples import subsample
from matr.io.tables.kinds import MAX_NARROW_COLUMNS
from matr.io.tables.points import Points

VECTOR_ENTRY = re.compile(r".*\[\d+\]")
LONG_VECTOR = 16  # entries; a shorter one may be a location or a colour
MAX_SINGLE_COLUMNS = 20  # the numeric columns that are tested for explaining the clusters alone
MIN_DRAWN = 10  # rows of each cluster in a sample, so that a small one shows
MAX_TRAITS = 5
MAX_TRAITS_IF_WIDE = 10  # one word or gene says less than one measurement

Categories = dict[str, pd.Categorical]


class TableDescriber:
    """Holds a copy of the columns, so that the caller may go on to change the table."""

    noun = "row"

    def __init__(
        self, points: Points, preparation: Preparation, used: Array, prepared: Array, seed: int
    ) -> None:
        self.preparation, self.prepared, self.seed = preparation, prepared, seed
        indices = _describable_columns(points, preparation)
        self.names = [points.columns[index] for index in indices]
        self.X: Matrix = points.X[:, indices] if used.all() else points.X[used][:, indices]
        self.categories = {
            name: pd.Categorical(values[used])
            for name, values in points.categories.items()
            if name in preparation.categories
        }
        # If a person or thing has several rows, this says whose each row is.
        self.subjects = next((values[used] for values in points.subjects.values()), None)
        self.unused = external_columns(_left_out(points, preparation), used)

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]:
        traits = table_traits(groups, self.X, self.names, self.categories, self.unused)
        return [
            Profile(own, self._typical(members, confidence), self._central_values(members))
            for members, own in zip(groups.members, traits, strict=True)
        ]

    def explaining_columns(self, groups: Groups, profiles: list[Profile]) -> list[ExplainingColumn]:
        unused = best_single_column(groups, self.unused.numbers, self.unused.categories, is_used=False)
        n_used = len(self.names) + len(self.categories) - len(self.preparation.locations)
        if n_used == 1:  # the only column that was used explains the clusters of course
            return unused
        index_of = {name: index for index, name in enumerate(self.names)}
        found = [trait for profile in profiles for trait in profile.traits]
        found.sort(key=lambda trait: -trait.difference)
        most_distinctive = list(dict.fromkeys(trait.column for trait in found if trait.column in index_of))
        numbers = {
            name: dense(self.X[:, [index_of[name]]])[:, 0] for name in most_distinctive[:MAX_SINGLE_COLUMNS]
        }
        return best_single_column(groups, numbers, self.categories, is_used=True) + unused

    def layout(self, groups: Groups) -> Layout:
        rng, n = np.random.default_rng(self.seed), len(groups.labels)
        shown = np.sort(rng.permutation(n)[:MAX_DRAWN])
        drawn = np.bincount(groups.labels[shown], minlength=len(groups.sizes))
        if n > MAX_DRAWN:
            scarce = np.flatnonzero(drawn < MIN_DRAWN)[: MAX_DRAWN // (4 * MIN_DRAWN)]
            added = [rng.permutation(groups.members[cluster])[:MIN_DRAWN] for cluster in scarce]
            shown = np.unique(np.concatenate([shown, *added]))
        sample_text = f"a sample of {len(shown):,} of the {n:,} rows" if len(shown) < n else f"all {n:,} rows"
        is_plane = (
            len(self.names) == len(self.preparation.indices) <= 2
            and not self.categories
            and self.preparation.metric == "euclidean"
        )
        if is_plane and not np.isnan(dense(self.X[shown])).any():
            return self._in_own_units(shown, groups.labels[shown], sample_text)
        rows = self.preparation.coordinates(self.prepared[shown])
        return RowLayout(rows, groups.labels[shown], sample_text, self.seed)

    def _typical(self, members: Array, confidence: Array) -> list[int]:
        """Return distinct rows near the cluster's mean, preferring usual values and a high confidence."""
        members = subsample(members)
        rows = self.preparation.coordinates(self.prepared[members])
        distances = np.linalg.norm(rows - rows.mean(axis=0), axis=1)
        is_doubtful = confidence[members] < np.median(confidence[members])
        typical: dict[object, int] = {}
        for index in np.lexsort((distances, is_doubtful, self._count_unusual(members))):
            key = rows[index].tobytes() if self.subjects is None else self.subjects[members[index]]
            typical.setdefault(key, int(members[index]))
            if len(typical) == N_EXAMPLES:
                break
        return list(typical.values())

    def _count_unusual(self, members: Array) -> Array:
        """Count each row's values that are outside the cluster's usual range, or unusually missing."""
        if len(self.names) > MAX_NARROW_COLUMNS:
            return np.zeros(len(members), int)
        rows = dense(self.X[members])
        (low, high), is_missing = usual_range(rows), np.isnan(rows)
        return ((rows < low) | (rows > high) | (is_missing != (is_missing.mean(axis=0) > 1 / 2))).sum(axis=1)

    def _central_values(self, members: Array) -> dict[str, float | str]:
        central: dict[str, float | str] = {}
        if len(self.names) <= MAX_NARROW_COLUMNS:
            medians = pd.DataFrame(dense(self.X[members])).median()
            central |= {f"median {name}": value for name, value in zip(self.names, medians, strict=True)}
        if len(self.categories) <= MAX_NARROW_COLUMNS:
            for name, values in self.categories.items():
                commonest = values.categories[np.bincount(values.codes[members]).argmax()]
                central[f"commonest {name}"] = commonest or MISSING
        return central

    def _in_own_units(self, shown: Array, labels: Array, sample_text: str) -> Picture:
        X, names = dense(self.X[shown]), list(self.names)
        place = self.preparation.indices.argsort()  # which, of at most two columns, is its own inverse
        is_log_scaled = self.preparation.is_log_scaled[place]
        scales = [
            _scale(column) if logged else "linear" for column, logged in zip(X.T, is_log_scaled, strict=True)
        ]
        for location in self.preparation.locations:  # as on a map, and in one piece across the date line
            order = place[location.indices[::-1]]
            X, names = X[:, order], [names[index] for index in order]
            X[:, 0] = min(X[:, 0], X[:, 0] % 360, key=lambda longitudes: np.ptp(longitudes).round())
        if len(names) == 1:
            X, names, scales = np.c_[X, shown], [*names, "place in the table"], [*scales, "linear"]
        caption = f"Each mark is a row, at its own values. It shows {sample_text}."
        return Picture(X, labels, sample_text, caption, list(zip(names, scales, strict=True)))


def _describable_columns(points: Points, preparation: Preparation) -> Array:
    """Return the used numeric columns, except distances and embeddings, which tell a reader nothing."""
    if preparation.metric == "precomputed":
        return np.empty(0, int)
    indices = np.sort(preparation.indices)
    is_entry = np.array([bool(VECTOR_ENTRY.fullmatch(points.columns[index])) for index in indices], bool)
    return indices[~is_entry] if is_entry.sum() >= LONG_VECTOR else indices


def _left_out(points: Points, preparation: Preparation) -> dict[str, Array]:
    unused = {name: values for name, values in points.left_out.items() if name}
    unused |= {
        name: values for name, values in points.categories.items() if name not in preparation.categories
    }
    if len(points.columns) <= MAX_NARROW_COLUMNS:
        left_out = np.setdiff1d(np.arange(len(points.columns)), preparation.indices)
        unused |= {points.columns[index]: dense(points.X[:, [index]])[:, 0] for index in left_out}
    return {name: values for name, values in unused.items() if name not in points.subjects}


def _scale(amounts: Array) -> str:
    return "symlog" if (amounts <= 0).any() else "log"


def table_traits(
    groups: Groups, X: Matrix, names: list[str], categories: Categories, unused: ExternalColumns
) -> list[list[Trait]]:
    """Return each cluster's best traits in the columns that were used, and then in those that were not."""
    is_wide, is_present = len(names) > MAX_NARROW_COLUMNS, abs(X) > 0
    limit = MAX_TRAITS_IF_WIDE if is_wide else MAX_TRAITS
    is_rare = np.asarray(is_present.sum(axis=0)).ravel() < len(groups.labels) / 2
    # Among words or genes, a cluster is known by what it has, and not by what it lacks.
    are_counts = is_wide and bool(is_rare.mean() > 1 / 2)

    dense_columns = np.flatnonzero(~is_rare) if is_wide else np.arange(len(names))
    numbers = dense(X[:, dense_columns])
    is_flag = _have_two_values(numbers)
    flags = {
        names[dense_columns[index]]: _as_category(numbers[:, index]) for index in np.flatnonzero(is_flag)
    }
    numbers, range_names = numbers[:, ~is_flag], [names[index] for index in dense_columns[~is_flag]]
    presence_columns = np.setdiff1d(np.flatnonzero(is_rare), dense_columns[is_flag])
    if are_counts:
        presence_columns, flags = np.arange(len(names)), {}
        # A column that counts the word 'class' is named like a label, so the clustering left it out. Such
        # a column is mostly zeros, and is not shown as an external category.
        kept = {name: values for name, values in unused.categories.items() if np.mean(values == "0") < 1 / 2}
        unused = ExternalColumns(kept, unused.numbers)

    by_range = traits.of_ranges(groups, numbers, range_names, limit, only_high=are_counts)
    by_missing = traits.of_indicators(
        groups, np.isnan(numbers), [(name, traits.MISSING) for name in range_names], limit
    )
    by_presence = traits.of_indicators(
        groups,
        is_present[:, presence_columns],
        [(names[index], traits.PRESENT) for index in presence_columns],
        limit,
    )
    by_value = traits.of_categories(groups, categories | flags, limit)
    by_unused = unused.traits(groups)
    found = []
    for cluster in range(len(groups.sizes)):
        of_numbers = _best_of_each_column(by_range[cluster], by_missing[cluster], by_presence[cluster])
        best = sorted(of_numbers + by_value[cluster], key=lambda trait: -trait.difference)[:limit]
        found.append(best + by_unused[cluster])
    return found


def _have_two_values(X: Array) -> Array:
    lowest, highest = np.fmin.reduce(X, initial=np.inf), np.fmax.reduce(X, initial=-np.inf)
    is_between = (lowest < X) & (highest > X)
    return ~is_between.any(axis=0)


def _as_category(numbers: Array) -> pd.Categorical:
    values, codes = np.unique(numbers, return_inverse=True)
    names = ["" if np.isnan(value) else traits.format_number(value) for value in values]
    return pd.Categorical(np.array(names, dtype=object)[codes])


def _best_of_each_column(*kinds: list[Trait]) -> list[Trait]:
    best: dict[str, Trait] = {}
    for trait in sorted(chain(*kinds), key=lambda trait: -trait.difference):
        best.setdefault(trait.column, trait)
    return list(best.values())
