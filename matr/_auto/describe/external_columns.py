"""External columns, which the clustering did not use. A species or an age may tell what the clusters are.

They are searched for traits: values or ranges that are much more common inside a cluster than outside it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matr._auto.describe import traits
from matr._auto.describe.traits import Groups, Trait
from matr._utils.matrices import Array
from matr._utils.samples import subsample
from matr.io._names import is_id_name
from matr.io._numbers import is_missing
from matr.io.tables.kinds import MAX_CATEGORIES, MAX_NARROW_COLUMNS, MAX_ORDINAL_VALUES
from matr.io.tables.points import as_category

MAX_TRAITS = 3


@dataclass
class ExternalColumns:
    """A column of whole numbers with some dozens of values may be codes or amounts, and is held as both."""

    categories: dict[str, pd.Categorical] = field(default_factory=dict)
    numbers: dict[str, Array] = field(default_factory=dict)

    def traits(self, groups: Groups) -> list[list[Trait]]:
        X = np.column_stack([np.empty((len(groups.labels), 0)), *self.numbers.values()])
        by_range = traits.of_ranges(groups, X, list(self.numbers), MAX_TRAITS, only_high=False)
        by_value = traits.of_categories(groups, self.categories, 2 * MAX_TRAITS)
        return [_best(ranges, values) for ranges, values in zip(by_range, by_value, strict=True)]


def external_columns(columns: Mapping[str, ArrayLike], used: Array) -> ExternalColumns:
    """Return the columns that can be read as categories or as numbers, for the items that are `used`."""
    found = ExternalColumns()
    for name, column in columns.items():
        values = pd.Series(column, dtype=object).to_numpy()[used]
        if not all(map(pd.api.types.is_scalar, subsample(values))):
            continue
        sample = sorted({text for text in map(str, subsample(values)) if not is_missing(text)})
        numbers = _as_numbers(sample)
        are_numbers = not np.isnan(numbers).any()
        are_fractions = are_numbers and (numbers % 1 > 0).sum() > 2
        are_amounts = are_fractions or (are_numbers and len(sample) > MAX_ORDINAL_VALUES)
        if are_amounts and not is_id_name(name) and len(found.numbers) < MAX_NARROW_COLUMNS:
            found.numbers[name] = _as_numbers(values)
        limit = min(MAX_CATEGORIES, len(values) / 2)
        if len(sample) <= limit and not are_fractions:
            category = pd.Categorical(as_category(np.array(list(map(str, values)), dtype=object)))
            if 1 < len(category.categories) <= limit:
                found.categories[name] = category
    return found


def _as_numbers(values: ArrayLike) -> Array:
    """Convert to numbers, with NaN for whatever is not a finite number."""
    parsed = pd.to_numeric(pd.Series(values, dtype=object), errors="coerce")
    numbers = parsed.to_numpy(np.float64, na_value=np.nan)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _best(ranges: list[Trait], single_values: list[Trait]) -> list[Trait]:
    """Return the best traits. A range replaces a column's single values if it beats their sum."""
    ranges = [
        span
        for span in ranges
        if span.difference > sum(t.difference for t in single_values if t.column == span.column)
    ]
    spanned = {span.column for span in ranges}
    kept = ranges + [trait for trait in single_values if trait.column not in spanned]
    return [
        replace(trait, is_used=False)
        for trait in sorted(kept, key=lambda trait: -trait.difference)[:MAX_TRAITS]
    ]
