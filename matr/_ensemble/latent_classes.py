"""The latent class model: a mixture for numbers and categories, with independent columns within a class."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import softmax

from matr._utils.matrices import Array, Matrix

PRIOR_ROWS = 1.0  # the pseudo-count of average rows in each class, so that no value has probability 0
# A class keeps at least this share of a column's variance, or its likelihood could grow without bound.
MIN_VARIANCE = 0.01
MAX_STEPS = 60
TOLERANCE = 1e-4  # EM stops when the log-likelihood gains less than this for each row


@dataclass
class EncodedRows:
    """Prepared rows with their categorical columns one-hot encoded."""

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


class LatentClasses:
    """Fitted by EM from the partition `start`. Classes share each number's variance, as in k-means."""

    def __init__(self, data: EncodedRows, start: Array) -> None:
        n, responsibilities, previous = len(start), np.eye(start.max() + 1)[start], -np.inf
        for _ in range(MAX_STEPS):
            self._update(data, responsibilities)
            joint = self._log_joint(data)
            top = joint.max(axis=1, keepdims=True)
            responsibilities = np.exp(joint - top)
            totals = responsibilities.sum(axis=1, keepdims=True)
            responsibilities /= totals
            log_likelihood = float((top + np.log(totals)).sum())
            if log_likelihood - previous < TOLERANCE * n:
                break
            previous = log_likelihood
        self.classes = np.unique(joint.argmax(axis=1))  # a class that is no row's most probable is dropped
        # This is half the BIC, in which a value that never occurs in a class does not count as a parameter.
        # Small, pure classes would then be nearly free, so the penalty is at least that of the AIC.
        n_rates = (data.indicators.T @ responsibilities[:, self.classes] >= 1 / 2).sum()
        n_others = len(self.classes) * (data.numbers.shape[1] + 1 - len(data.n_values))
        penalty = max((n_rates + n_others) / 2 * np.log(n), len(self.classes) * sum(data.n_values) + n_others)
        self.description_length = penalty - log_likelihood

    def probabilities(self, data: EncodedRows) -> Array:
        return softmax(self._log_joint(data)[:, self.classes], axis=1)

    def _update(self, data: EncodedRows, responsibilities: Array) -> None:
        n, sizes = len(responsibilities), responsibilities.sum(axis=0) + 1e-9
        self.log_sizes = np.log(sizes / n)
        counts = data.indicators.T @ responsibilities
        # For each indicator, the rows of each class that are not missing in its categorical column.
        known = np.add.reduceat(counts, np.cumsum([0, *data.n_values[:-1]])).repeat(data.n_values, axis=0)
        overall = (counts.sum(axis=1, keepdims=True) + 1e-9) / (known.sum(axis=1, keepdims=True) + 1e-9)
        self.log_rates = np.log((counts + PRIOR_ROWS * overall) / (known + PRIOR_ROWS))
        self.means = data.numbers.T @ responsibilities / sizes
        within = (data.numbers**2).mean(axis=0) - self.means**2 @ sizes / n
        self.variances = np.maximum(within, MIN_VARIANCE * data.numbers.var(axis=0) + 1e-12)

    def _log_joint(self, data: EncodedRows) -> Array:
        scaled_means = self.means / self.variances[:, None]
        by_row = data.numbers**2 @ (1 / self.variances) + np.log(self.variances).sum()
        by_class = (self.means * scaled_means).sum(axis=0)
        of_numbers = data.numbers @ scaled_means - (by_class + by_row[:, None]) / 2
        return self.log_sizes + data.indicators @ self.log_rates + of_numbers
