"""What is said of each cluster, and what a table or a network offers in order to say it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matr._auto.describe.alone import LoneColumn
from matr._auto.describe.pictures import Sketch
from matr._auto.describe.traits import Groups, Trait
from matr._matrices import Array
from matr.io._columns import MAX_CATEGORIES
from matr.io._points import as_category

N_EXAMPLES = 5
MOST_UNUSED_TRAITS = 3
PROBED_ITEMS = 2_000


@dataclass
class Profile:
    """One cluster. Items are given by their place among those that have a cluster."""

    traits: list[Trait]
    examples: list[int]  # typical rows, or central nodes
    columns: dict[str, float | str] = field(default_factory=dict)  # a table's medians and commonest values
    volume: float = 0.0  # the weight of its nodes' links
    inside: float | None = None  # the share of those that stay in it
    nearest: dict[int, float] = field(default_factory=dict)  # other clusters, with their shares


class Subject(Protocol):
    """The items that have a cluster."""

    noun: str

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]: ...

    def lone_columns(self, groups: Groups, profiles: list[Profile]) -> list[LoneColumn]: ...

    def sketch(self, groups: Groups) -> Sketch: ...


def few_valued(columns: Mapping[str, ArrayLike], used: Array) -> dict[str, pd.Categorical]:
    """The columns that can be read as categories, at the items that are `used`."""
    found = {}
    for name, column in columns.items():
        values = pd.Series(column, dtype=object).to_numpy()[used]
        probe, most = values[:PROBED_ITEMS], min(MAX_CATEGORIES, len(values) / 2)
        if not all(map(pd.api.types.is_scalar, probe)) or len(set(map(str, probe))) > most:
            continue
        category = pd.Categorical(as_category(np.array(list(map(str, values)), dtype=object)))
        if 1 < len(category.categories) <= most and not _are_measurements(category.categories):
            found[name] = category
    return found


def _are_measurements(levels: pd.Index) -> bool:
    """Whole numbers may be codes, as of a year or a class; fractions are not."""
    return bool((pd.to_numeric(pd.Series(levels), errors="coerce") % 1 > 0).sum() > 2)
