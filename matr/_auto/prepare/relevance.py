"""Feature selection among the columns with few values: flags, categories, counts and ratings.

Clusters show as associations between columns. A column with few values that is associated with no other would
only split every cluster by its values, so it is left out.
"""

import math
import warnings

import numpy as np
import pandas as pd
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components

from matr._ensemble.sample import draw_sample
from matr._ensemble.tendency import has_clusters
from matr._utils.matrices import Array, dense, one_hot
from matr._utils.neighbors import Neighborhoods
from matr._utils.samples import SAMPLE_ROWS
from matr.clusterers._rounding import kmeans

SIGNIFICANCE = 0.001  # for all the pairs together
SMALL_EFFECT = 0.1  # Cohen's bound for a correlation or Cramér's V; among many rows, less is significant too
REDUNDANT = 0.8  # from this Cramér's V, one category mostly repeats another, as a city does a country
MIN_INDICATORS = 3  # latent classes cannot be identified from fewer categories (Goodman)
MIN_VALUE_COUNT = 5  # rows; the χ² test is not valid for rarer values, so it pools them
ROWS_IN_A_STRATUM, MAX_STRATA = 25, 30
MIN_EXPLAINED_SHARE = 0.1  # a column is related to the others if they explain this share of its variance

UNRELATED = "unrelated to any other column; --columns uses it"
ADDS_NO_GROUPS = "adds no clusters to those in the numeric columns; --columns uses it"


def unrelated_discrete_columns(numbers: Array, discrete: Array, seed: int) -> list[int]:
    """Return those of the `discrete` columns that are related to no other, if the others have clusters."""
    sample = numbers[:SAMPLE_ROWS]
    continuous = np.delete(sample, discrete, axis=1)
    if not len(discrete) or not continuous.shape[1] or len(sample) <= ROWS_IN_A_STRATUM:
        return []
    neighbours = Neighborhoods(continuous, 10).indices

    def is_related(index: int) -> bool:
        values, others = sample[:, index], np.delete(sample, index, axis=1)
        error = np.mean((values - values[neighbours].mean(axis=1)) ** 2)
        with warnings.catch_warnings(action="ignore", category=stats.DegenerateDataWarning):
            test = stats.pearsonr(others, values[:, None])
        is_correlated = (test.pvalue < SIGNIFICANCE / others.shape[1]) & (abs(test.statistic) > SMALL_EFFECT)
        return bool(error < (1 - MIN_EXPLAINED_SHARE) * values.var() or is_correlated.any())

    unrelated = [index for index in discrete.tolist() if not is_related(index)]
    return unrelated if unrelated and _have_clusters(np.delete(numbers, unrelated, axis=1), seed) else []


def categories_to_leave_out(numbers: Array, categories: dict[str, Array], seed: int) -> dict[str, str]:
    """Return the categories to leave out of a table that has numbers too, each with the reason."""
    if not categories:
        return {}
    names, codes = np.array(list(categories), dtype=object), list(map(_codes, categories.values()))
    strengths = _associations(codes, np.zeros(len(numbers), int))
    is_related_to_numbers = np.array([_is_related_to_numbers(numbers, code) for code in codes])
    n_values = np.array([code.max() + 1 for code in codes])

    # Categories that repeat each other form a family, represented by the one with the fewest values.
    family = connected_components(strengths >= REDUNDANT, directed=False)[1]
    representative = np.array(
        [min(np.flatnonzero(family == own), key=lambda index: n_values[index]) for own in family]
    )
    is_representative = representative == np.arange(len(codes))
    is_associated = (strengths * (family[:, None] != family)).any(axis=1)  # with a category of another family
    n_associated = (is_associated & is_representative).sum()
    is_unrelated = ~is_related_to_numbers & ~strengths.any(axis=1)
    reasons = np.where(is_unrelated, UNRELATED, ADDS_NO_GROUPS)
    # One or two flags would split even unimodal data.
    if n_associated < MIN_INDICATORS and (is_unrelated | (n_values <= 2)).all():
        return dict(zip(names, reasons.tolist(), strict=True))
    are_mostly_categories = n_associated >= max(MIN_INDICATORS, 2 * numbers.shape[1])
    if are_mostly_categories or not _have_clusters(numbers, seed):
        is_family_associated = pd.Series(is_associated).groupby(family).transform("any").to_numpy()
        is_redundant = ~is_representative & ~is_family_associated & is_associated.any()
        return {
            name: f"restates {names[index]!r}"
            for name, index in zip(names[is_redundant], representative[is_redundant], strict=True)
        }

    # The numbers have clusters. Categories add to them only if associated among rows with similar numbers.
    is_used = is_representative & is_related_to_numbers
    if is_used.sum() >= MIN_INDICATORS:
        used_codes = [codes[index] for index in np.flatnonzero(is_used)]
        within_strata = _associations(used_codes, _strata(numbers, seed))
        is_used &= within_strata.any(axis=1).sum() >= MIN_INDICATORS
    else:
        is_used[:] = False
    return dict(zip(names[~is_used], reasons[~is_used].tolist(), strict=True))


def is_checkbox(values: Array) -> bool:
    """Tell whether the column has just one value, so that an empty cell means no."""
    return len(set(values) - {""}) == 1


def informative_missing(numbers: Array, categories: dict[str, Array]) -> list[str]:
    """Return the categories in which missingness is related to other columns, as after a skipped question."""
    missingness = {
        name: (values == "").astype(int)
        for name, values in categories.items()
        if "" in values and not is_checkbox(values)
    }
    if not missingness:
        return []
    codes = [*missingness.values(), *map(_codes, categories.values())]
    strengths = _associations(codes, np.zeros(len(numbers), int))[: len(missingness), len(missingness) :]
    return [
        name
        for (name, is_missing), found in zip(missingness.items(), strengths, strict=True)
        if found.any() or _is_related_to_numbers(numbers, is_missing)
    ]


def _have_clusters(numbers: Array, seed: int) -> bool:
    rows, counts = np.unique(numbers, axis=0, return_counts=True)
    return len(rows) > 1 and has_clusters(draw_sample(rows, counts, None, seed, verbose=False).jittered, seed)


def _codes(values: Array) -> Array:
    """Return a code for each value: -1 if it is missing, and one code for all the rare values."""
    codes = pd.factorize(values)[0]
    codes = np.where(np.bincount(codes)[codes] < min(MIN_VALUE_COUNT, len(codes) / 10), len(codes), codes)
    return pd.factorize(np.where((values == "") & (not is_checkbox(values)), np.nan, codes))[0]


def _strata(numbers: Array, seed: int) -> Array:
    """Group rows with similar numbers, by k-means."""
    n_strata = np.clip(len(numbers) // ROWS_IN_A_STRATUM, 1, MAX_STRATA)
    return kmeans(numbers, int(n_strata), seed, n_init=1)


def _associations(codes: list[Array], strata: Array) -> Array:
    """Return Cramér's V of each pair that Pearson's χ² test finds related within the strata, and else 0."""
    cells, strengths = one_hot(strata), np.zeros((len(codes), len(codes)))
    residuals, widths = [], np.array([code.max() + 1 for code in codes])
    for code in codes:
        is_known, n_values = code >= 0, code.max() + 1
        indicators = dense(one_hot(np.where(is_known, code, n_values)))[:, :n_values]
        expected = cells @ (cells.T @ indicators / (cells.T @ is_known).clip(min=1)[:, None])
        frequencies = indicators.sum(axis=0) / max(is_known.sum(), 1)
        residuals.append((indicators - expected) * is_known[:, None] / np.sqrt(frequencies))
    present = np.array([code >= 0 for code in codes], np.float64)
    n, stacked = (present @ present.T).clip(min=1), np.hstack(residuals)
    column_of_value = sparse.csr_array(np.repeat(np.eye(len(codes)), widths, axis=0))
    chi_squared = column_of_value.T @ (stacked.T @ stacked) ** 2 @ column_of_value / n
    degrees_of_freedom = np.outer(widths - 1, widths - 1)
    n_pairs = max(math.comb(len(codes), 2), 1)
    is_significant = stats.chi2.sf(chi_squared, np.maximum(degrees_of_freedom, 1)) < SIGNIFICANCE / n_pairs
    max_chi_squared = n * np.maximum(np.minimum.outer(widths, widths) - 1, 1)
    is_strong = chi_squared - degrees_of_freedom > SMALL_EFFECT**2 * max_chi_squared
    is_related = is_significant & is_strong & (degrees_of_freedom > 0) & ~np.eye(len(codes), dtype=bool)
    strengths[is_related] = np.sqrt(chi_squared[is_related] / max_chi_squared[is_related])
    return strengths


def _is_related_to_numbers(numbers: Array, codes: Array) -> bool:
    """Tell whether some numeric column's mean depends on the category, by an analysis of variance."""
    numbers, codes = numbers[codes >= 0], codes[codes >= 0]
    if not codes.any() or not numbers.size:
        return False
    members, centred = one_hot(codes), numbers - numbers.mean(axis=0)
    n, n_values = members.shape
    between = ((members.T @ centred) ** 2 / members.sum(axis=0)[:, None]).sum(axis=0)
    explained = (between / (centred**2).sum(axis=0).clip(min=1e-300)).max()
    p_value = stats.beta.sf(explained, (n_values - 1) / 2, max(n - n_values, 1) / 2)
    return bool(p_value < SIGNIFICANCE / numbers.shape[1] and explained > SMALL_EFFECT**2)
