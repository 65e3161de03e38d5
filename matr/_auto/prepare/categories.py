"""Whether a table's categories are to be used."""

import math

import numpy as np
import pandas as pd
from scipy import sparse, stats

from matr._auto.prepare.base import distinct_rows
from matr._auto.table import sample_of
from matr._matrices import Array, dense, one_hot
from matr._tendency import has_clusters

SIGNIFICANCE = 0.001  # for all the pairs together
LEAST_ASSOCIATION = 0.1  # Cramér's V that Cohen calls small; among many rows, less is significant too
RESTATED = 0.98  # one category then merely restates the other, as a country does a city
RARE = 5  # rows: the χ² test does not hold for rarer levels, so it takes them as one


def worth_using(numbers: Array, columns: list[Array], seed: int) -> bool:
    """Clusters show as columns that go together.

    A category that goes with no other is often the truth, or a side issue such as sex. It is needed only
    if the numbers have no clusters of their own.
    """
    if not numbers.shape[1]:
        return True
    strengths = _associations(columns)
    if ((strengths > 0) & (strengths < RESTATED)).any():
        return True
    if not strengths.any() and not any(_goes_with(numbers, values) for values in columns):
        return False
    rows = numbers[distinct_rows(numbers, seed)]
    sample = sample_of(rows, np.ones(len(rows), int), None, seed, verbose=False)
    return not has_clusters(sample.unrounded, seed)


def _associations(columns: list[Array]) -> Array:
    """Cramér's V of each pair that Pearson's χ² test finds related."""
    n, codes = len(columns[0]), []
    for values in columns:
        code = pd.factorize(values)[0]
        codes.append(np.where(np.bincount(code)[code] < min(RARE, n / 10), -1, code))
    blocks = [one_hot(code) for code in codes]
    indicators = sparse.hstack(blocks, format="csr")
    widths = np.array([block.shape[1] for block in blocks])
    scaled = indicators / np.sqrt(indicators.sum(axis=0))
    owner = one_hot(np.repeat(np.arange(len(columns)), widths))
    chi_squared = n * (dense(owner.T @ (scaled.T @ scaled).power(2) @ owner) - 1)
    freedom = np.outer(widths - 1, widths - 1)
    n_pairs = max(math.comb(len(columns), 2), 1)
    is_sure = stats.chi2.sf(chi_squared, np.maximum(freedom, 1)) < SIGNIFICANCE / n_pairs
    most = n * np.maximum(np.minimum.outer(widths, widths) - 1, 1)
    is_strong = chi_squared - freedom > LEAST_ASSOCIATION**2 * most
    is_related = is_sure & is_strong & (freedom > 0) & ~np.eye(len(columns), dtype=bool)
    return np.sqrt(chi_squared[is_related] / most[is_related])


def _goes_with(numbers: Array, values: Array) -> bool:
    """Whether the means of some number differ between the levels, by an analysis of variance."""
    members, centred = one_hot(pd.factorize(values)[0]), numbers - numbers.mean(axis=0)
    n, n_levels = members.shape
    between = ((members.T @ centred) ** 2 / members.sum(axis=0)[:, None]).sum(axis=0)
    explained = (between / (centred**2).sum(axis=0).clip(min=1e-300)).max()
    chance = stats.beta.sf(explained, (n_levels - 1) / 2, max(n - n_levels, 1) / 2)
    return bool(chance < SIGNIFICANCE / numbers.shape[1] and explained > LEAST_ASSOCIATION**2)
