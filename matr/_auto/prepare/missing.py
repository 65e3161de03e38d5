"""Missing values, taken from rows that are alike in the values that both have (hot-deck imputation)."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from sklearn.metrics.pairwise import nan_euclidean_distances

from matr._auto.prepare.base import distinct_rows
from matr._matrices import Array

MAX_DONORS = 2_000
N_NEAREST = 5  # one is drawn: their mean could fall between two clusters, and would make a third
N_ROUNDS = 3  # two incomplete rows share few columns, so the donors are completed first
BLOCK = 5_000  # rows


class Donors:
    """A sample of a table's rows, whose columns are on one scale."""

    def __init__(self, rows: Array, seed: int) -> None:
        sample = rows[distinct_rows(rows, seed)[:MAX_DONORS]]
        self.has_value, self.rows = ~np.isnan(sample), sample
        self.medians = np.nan_to_num(pd.DataFrame(rows).median().to_numpy())  # where no donor has a value
        for _ in range(N_ROUNDS):
            self.rows = self.fill(sample)

    @property
    def link_all_columns(self) -> bool:
        """False if the columns fall into sets of which no row has two, like the forms of a survey."""
        present = self.has_value[:, self.has_value.any(axis=0)].astype(np.float32)
        return bool(present.all(axis=1).any() or connected_components(present.T @ present > 0)[0] == 1)

    def fill(self, rows: Array) -> Array:
        filled, incomplete = rows.copy(), np.flatnonzero(np.isnan(rows).any(axis=1))
        for start in range(0, len(incomplete), BLOCK):
            block = incomplete[start : start + BLOCK]
            filled[block] = self._filled(rows[block])
        return filled

    def _filled(self, rows: Array) -> Array:
        distances = np.nan_to_num(nan_euclidean_distances(rows, self.rows, squared=True), nan=np.inf).round(9)
        # The draw depends on the row alone, so equal rows stay equal, in this table or a new one.
        draws = pd.util.hash_pandas_object(pd.DataFrame(rows.round(6) + 0.0), index=False).to_numpy()
        is_missing = np.isnan(rows)
        rows = np.where(is_missing, self.medians, rows)
        for column in np.flatnonzero(is_missing.any(axis=0) & self.has_value.any(axis=0)):
            needy, donors = np.flatnonzero(is_missing[:, column]), np.flatnonzero(self.has_value[:, column])
            size = min(N_NEAREST, max(len(donors) // 4, 1))
            nearest = np.argpartition(distances[np.ix_(needy, donors)], size - 1, axis=1)[:, :size]
            drawn = np.sort(nearest, axis=1)[np.arange(len(needy)), (draws[needy] % size).astype(int)]
            rows[needy, column] = self.rows[donors[drawn], column]
        return rows
