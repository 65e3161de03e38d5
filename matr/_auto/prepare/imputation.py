"""Stochastic imputation: a missing value is drawn from a Gaussian mixture, given the row's other values.

One fixed value, such as the median, would make the incomplete rows a cluster of their own.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.special import logsumexp, ndtri

from matr._ensemble.candidate import while_improving
from matr._utils.matrices import Array
from matr._utils.samples import SAMPLE_ROWS, shuffled_rows
from matr.clusterers._rounding import kmeans

# These limit the size of the sample that the mixtures are fitted to.
MIN_ROWS, MAX_CELLS = 200, 500_000
ROWS_PER_COMPONENT = 8  # with fewer, no more components are tried
N_COMPONENTS = (1, 2, 3, 4, 6, 9, 13, 20, 30)  # the numbers that are tried
PATIENCE = 2  # the search ends after so many numbers of components without a better BIC
N_FACTORS = 5
N_EM_STEPS = 25
MIN_VARIANCE = 1e-5  # as a share of the column's variance
# A row is determined if its values leave under this share of the variance that the columns have in common.
MAX_UNEXPLAINED = 0.2
N_DRAWS = 20  # from which that share is estimated
BLOCK_ROWS = 5_000  # filled at once, to limit the memory


class Imputer:
    """Keeps a sample of a table's rows, and fits a mixture to it when it first has a value to fill."""

    def __init__(self, rows: Array, seed: int) -> None:
        size = max(MAX_CELLS // rows.shape[1], MIN_ROWS)
        # If nothing is missing, the sample is needed only to fill future rows, so a smaller one is kept.
        size = min(size if np.isnan(rows).any() else size // 10, SAMPLE_ROWS)
        self.sample, self.seed = rows[shuffled_rows(rows, seed, with_duplicates=True)[:size]], seed

    @property
    def are_columns_connected(self) -> bool:
        """False if two groups of columns never occur in one row, as with two different questionnaires."""
        present = ~np.isnan(self.sample)
        present = present[:, present.any(axis=0)].astype(np.float32)
        return bool(present.all(axis=1).any() or connected_components(present.T @ present > 0)[0] == 1)

    def fill(self, rows: Array) -> Array:
        incomplete = np.flatnonzero(np.isnan(rows).any(axis=1))
        rows = rows.copy() if len(incomplete) else rows
        for start in range(0, len(incomplete), BLOCK_ROWS):
            block = incomplete[start : start + BLOCK_ROWS]
            # The draws depend on the row alone, so equal rows stay equal, in any order and any table.
            rounded = pd.DataFrame(rows[block].round(6) + 0.0)  # adding 0 turns -0 into 0
            keys = pd.util.hash_pandas_object(rounded, index=False).to_numpy()
            width, n_components = rows.shape[1] + self._model.loadings.shape[1], len(self._model.means)
            counters = keys[:, None] + np.arange(width + n_components, dtype=np.uint64)
            bits = pd.util.hash_array(counters.ravel())
            uniform = (((bits >> 12) + 0.5) / 2**52).reshape(len(block), -1)
            noise, gumbel = ndtri(uniform[:, :width]), -np.log(-np.log(uniform[:, width:]))
            rows[block] = self._model.completed(rows[block], noise, gumbel)[0]
        return rows

    def are_determined(self, rows: Array) -> Array:
        """Tell for each row whether its values fix the others, apart from each column's own noise."""
        model, rng = self._model, np.random.default_rng(self.seed)

        def draw() -> Array:
            noise = rng.standard_normal((1, sum(model.loadings.shape)))
            _, components, factors, _ = model.completed(rows, noise, rng.gumbel(size=len(model.means)))
            return model.means[components] + factors @ model.loadings.T

        unexplained = np.mean([((draw() - draw()) ** 2).sum(axis=1) / 2 for _ in range(N_DRAWS)], axis=0)
        return unexplained < MAX_UNEXPLAINED * (pd.DataFrame(self.sample).var().sum() - model.variances.sum())

    @cached_property
    def _model(self) -> "FactorMixture":
        tried = while_improving(self._fits(), lambda model: -model.bic, PATIENCE)
        return min(tried, key=lambda model: model.bic)

    def _fits(self) -> Iterator["FactorMixture"]:
        """Yield mixtures with ever more components. Each starts from the values that the last expects."""
        rows, rng = self.sample, np.random.default_rng(self.seed)
        start = np.where(np.isnan(rows), np.nan_to_num(pd.DataFrame(rows).mean().to_numpy()), rows)
        for count in N_COMPONENTS:
            yield (model := FactorMixture(rows, start, kmeans(start, count, self.seed, n_init=3), rng))
            if ROWS_PER_COMPONENT * count > len(rows):
                return
            start = model.completed(rows, np.zeros((1, sum(model.loadings.shape))), 0)[0]


class FactorMixture:
    """Gaussians that share a covariance of a few factors, fitted to incomplete rows by stochastic EM."""

    def __init__(self, rows: Array, filled: Array, components: Array, rng: np.random.Generator) -> None:
        (n, width), n_components = rows.shape, int(components.max()) + 1
        n_factors = min(N_FACTORS, width - 1, n // 10)
        residuals = filled - pd.DataFrame(filled).groupby(components).transform("mean").to_numpy()
        factors = np.linalg.svd(residuals, full_matrices=False)[0][:, :n_factors] * n**0.5
        factors = (factors + rng.standard_normal(factors.shape)) / 2**0.5  # noise keeps them from overfitting
        floor = MIN_VARIANCE * filled.var(axis=0) + 1e-12
        for _ in range(N_EM_STEPS):
            design = np.c_[np.eye(n_components)[components], factors]
            coefficients = np.linalg.lstsq(design, filled, rcond=None)[0]
            self.means, self.loadings = coefficients[:n_components], coefficients[n_components:].T
            self.variances = np.maximum(((filled - design @ coefficients) ** 2).mean(axis=0), floor)
            self.log_shares = np.log(np.bincount(components, minlength=n_components) / n + 1e-300)
            noise = rng.standard_normal((n, width + n_factors))
            gumbel = rng.gumbel(size=(n, n_components))
            filled, components, factors, log_likelihood = self.completed(rows, noise, gumbel)
        self.bic = n_components * (width + 1) * np.log(n) - 2 * log_likelihood

    def completed(
        self, rows: Array, noise: Array, gumbel: Array | float
    ) -> tuple[Array, Array, Array, float]:
        """Return the rows filled in, their components and factors, and the observed log-likelihood.

        `noise` is standard normal. `gumbel` is the noise with which each row's component is drawn, by the
        Gumbel-max method; 0 gives the most probable component.
        """
        is_present, loadings = ~np.isnan(rows), self.loadings
        (n, width), n_factors = rows.shape, loadings.shape[1]
        weights, values = is_present / self.variances, np.nan_to_num(rows)
        # By Woodbury's identity, a row needs only the precision of its factors.
        precisions = np.eye(n_factors) + np.tensordot(weights, loadings[:, :, None] * loadings[:, None], 1)
        roots = np.linalg.inv(np.linalg.cholesky(precisions))
        projections = ((weights * values) @ loadings)[:, None] - np.tensordot(
            weights, self.means.T[:, :, None] * loadings[:, None], 1
        )
        whitened = projections @ roots.mT
        squares = (weights * values**2).sum(axis=1, keepdims=True) - 2 * (weights * values) @ self.means.T
        squares += weights @ self.means.T**2 - (whitened**2).sum(axis=2)
        log_determinants = is_present @ np.log(self.variances) + np.linalg.slogdet(precisions)[1]
        joint = self.log_shares - (squares + log_determinants[:, None]) / 2

        components = (joint + gumbel).argmax(axis=1)
        factors = np.einsum("ij,ijk->ik", whitened[np.arange(n), components] + noise[:, width:], roots)
        drawn = self.means[components] + factors @ loadings.T + noise[:, :width] * np.sqrt(self.variances)
        filled = np.where(is_present, rows, drawn.round(9))
        return filled, components, factors, float(logsumexp(joint, axis=1).sum())
