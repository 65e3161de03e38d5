"""Feature selection among the flags and categories of a table that has numbers too.

Clusters show as associations between columns. A category that is associated with no other would
only split every cluster by its values, so it is left out.
"""

import math

import numpy as np
import pandas as pd
from scipy import sparse, stats

from matr._ensemble.tendency import table_has_clusters
from matr._utils.matrices import Array, one_hot

SIGNIFICANCE = 0.001  # for all the pairs together
SMALL_EFFECT = 0.1  # Cohen's bound for a correlation or Cramér's V; among many rows, less is significant too
REDUNDANT = 0.8  # from this Cramér's V, one category mostly repeats another, as a city does a country
MIN_INDICATORS = 3  # latent classes cannot be identified from fewer categories (Goodman)
MIN_VALUE_COUNT = 5  # rows; the χ² test is not valid for rarer values, so it pools them

UNRELATED = "unrelated to any other column; --columns uses it"
ADDS_NO_GROUPS = "adds no clusters to those in the numeric columns; --columns uses it"


def categories_to_leave_out(numbers: Array, categories: dict[str, Array], seed: int) -> dict[str, str]:
    """Return the categories to leave out of a table that has numbers too, each with the reason."""
    names, codes = np.array(list(categories), dtype=object), list(map(_codes, categories.values()))
    strengths = _associations(codes)
    is_related = np.array([_is_related_to_numbers(numbers, code) for code in codes])
    is_unrelated = ~is_related & ~strengths.any(axis=1)
    is_flag = np.array([code.max() <= 1 for code in codes])
    n_associated = ((strengths > 0) & (strengths < REDUNDANT)).any(axis=1).sum()
    if n_associated < MIN_INDICATORS and (is_unrelated | is_flag).all():
        is_used = np.zeros(len(codes), bool)  # one or two flags would split even unimodal data
    elif n_associated >= max(MIN_INDICATORS, 2 * numbers.shape[1]) or not table_has_clusters(numbers, seed):
        return {}
    else:  # a few categories would only cut the clusters that the numbers have
        is_used = is_related & (is_related.sum() >= MIN_INDICATORS)
    return dict(
        zip(
            names[~is_used], np.where(is_unrelated, UNRELATED, ADDS_NO_GROUPS)[~is_used].tolist(), strict=True
        )
    )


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
    strengths = _associations(codes)[: len(missingness), len(missingness) :]
    return [
        name
        for (name, is_missing), found in zip(missingness.items(), strengths, strict=True)
        if found.any() or _is_related_to_numbers(numbers, is_missing)
    ]


def _codes(values: Array) -> Array:
    """Return a code for each value: -1 if it is missing, and one code for all the rare values."""
    codes = pd.factorize(values)[0]
    codes = np.where(np.bincount(codes)[codes] < min(MIN_VALUE_COUNT, len(codes) / 10), len(codes), codes)
    return pd.factorize(np.where((values == "") & (not is_checkbox(values)), np.nan, codes))[0]


def _associations(codes: list[Array]) -> Array:
    """Return Cramér's V of each pair that Pearson's χ² test finds related, and else 0."""
    strengths, residuals = np.zeros((len(codes), len(codes))), []
    widths = np.array([code.max() + 1 for code in codes])
    for code, width in zip(codes, widths, strict=True):
        indicators = code[:, None] == np.arange(width)
        frequencies = indicators.sum(axis=0) / max((code >= 0).sum(), 1)
        residuals.append((indicators - frequencies) * (code >= 0)[:, None] / np.sqrt(frequencies))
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
