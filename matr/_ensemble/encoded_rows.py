"""Prepared rows with their categorical columns one-hot encoded."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix


@dataclass
class EncodedRows:
    numbers: Array
    indicators: Matrix  # a column for each value of each categorical column
    n_values: list[int]  # of each categorical column

    @classmethod
    def of(cls, rows: Array, n_values: list[int]) -> Self:
        """Encode `rows`, whose last columns hold the code of each categorical value, or -1 if unknown."""
        numbers, codes = np.hsplit(rows, [rows.shape[1] - len(n_values)])
        row, category = np.nonzero(codes >= 0)
        column = np.cumsum([0, *n_values])[category] + codes[row, category].astype(int)
        indicators = sparse.csr_array((np.ones(len(row)), (row, column)), (len(rows), sum(n_values)))
        return cls(numbers, indicators, n_values)

    def coordinates(self) -> Array:
        """Return the rows as points. Two categories are 1 apart, as are a scaled column's two extremes."""
        return np.c_[self.numbers, self.indicators.toarray() / np.sqrt(2)]
