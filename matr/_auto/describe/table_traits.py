"""Finding the traits of a table's clusters: facts that are much more common inside a cluster than outside.

Depending on the column, a trait is a range of numbers, a category, a missing value or a count above zero.
"""

from itertools import chain

import numpy as np
import pandas as pd

from matr._auto.describe import traits
from matr._auto.describe.external_columns import ExternalColumns
from matr._auto.describe.traits import Groups, Trait
from matr._utils.matrices import Array, Matrix, dense
from matr.io.tables.kinds import MAX_NARROW_COLUMNS

MAX_TRAITS = 5
MAX_TRAITS_IF_WIDE = 10  # one word or gene says less than one measurement

Categories = dict[str, pd.Categorical]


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
