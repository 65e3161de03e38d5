"""The base class of the ways to turn a table into rows whose Euclidean distances mean something."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
import pandas as pd

from matr._auto.prepare.scales import Location
from matr._ensemble.latent_classes import EncodedRows
from matr._utils.matrices import Array, Matrix
from matr._utils.text import listed
from matr.io.tables.points import Points


class Preparation(ABC):
    """A preprocessing that is fitted to a table when it is made, and transforms that table or new rows."""

    metric = "euclidean"
    locations: Sequence[Location] = ()
    # Completes the warning "cluster -1 holds 3 rows …".
    why_unusable = "with more than half the values missing"

    def __init__(self, points: Points) -> None:
        # The columns that are used have an order of their own, so that the input's does not matter.
        self.indices: Array = np.arange(len(points.columns))  # of the numeric columns that are used
        self.categories: list[str] = []  # the names of the categorical columns that are used
        self.category_values: list[pd.Index] = []  # the distinct values of each categorical column
        self.left_out: dict[str, str] = {}  # the reason, by column
        self.notes: list[str] = []
        self.warnings: list[str] = []

    @abstractmethod
    def transform(self, X: Matrix, categories: list[Array]) -> tuple[Array, Array]:
        """Return a mask of the usable rows, and those rows prepared.

        The arguments hold just the columns that are used. A prepared row has the numbers, and then the code
        of its value in each categorical column.
        """

    @property
    def is_log_scaled(self) -> Array:
        """For each numeric column that is used, whether it is compared on a logarithmic scale."""
        return np.zeros(len(self.indices), bool)

    @property
    def n_values(self) -> list[int]:
        return list(map(len, self.category_values))

    def jitter(self, rows: Array, rng: np.random.Generator) -> Array:
        """Add noise to counts and ratings, so that their few values do not look like clusters.

        Only `Columns` has such columns; the other preparations return the rows as they are.
        """
        return rows

    def coordinates(self, rows: Array) -> Array:
        """Return the prepared rows with their categories one-hot encoded."""
        return EncodedRows.of(rows, self.n_values).coordinates() if self.category_values else rows

    def apply(self, points: Points) -> tuple[Array, Array]:
        """Transform the table that the preparation was fitted to."""
        uses_all = np.array_equal(self.indices, range(len(points.columns)))
        X = points.X if uses_all else points.X[:, self.indices]
        return self.transform(X, [points.categories[name] for name in self.categories])

    def _leave_out(self, names: list[str], reason: str) -> None:
        if names:
            self.left_out |= dict.fromkeys(names, reason)
            self.notes.append(f"left out column {listed(names)} ({reason})")

    def _note_used(self, points: Points) -> None:
        numbers = [points.columns[at] for at in np.sort(self.indices)]
        categories = [name for name in points.categories if name in self.categories]
        uses = [
            f"{listed(names)} as {role}"
            for role, names in (("numbers", numbers), ("categories", categories))
            if names
        ]
        if points.has_names or self.categories:
            self.notes.append(f"used column {', and '.join(uses)}")
