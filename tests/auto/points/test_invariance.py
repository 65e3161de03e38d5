"""What must not change a table's clusters: the order of its rows and columns, and repeating it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score as ari
from tqdm import tqdm

from matr import cluster_points
from matr._ensemble.numeric_candidates import NumericCandidates


def overlapping_groups(rng, kinds, separation, n=70):
    """The groups are faint or absent, so that any difference in a random draw would show."""
    hidden = separation * rng.normal(size=(3, len(kinds)))[rng.integers(3, size=n)]
    makers = {
        "m": lambda x: x,
        "?": lambda x: np.where(rng.random(n) < 0.1, np.nan, x),
        "n": lambda x: rng.poisson(np.exp(1 + x / 3)),
        "c": lambda x: np.array(list("abc"))[np.digitize(x, [-0.6, 0.6])],
    }
    values = (hidden + rng.normal(size=hidden.shape)).T
    return pd.DataFrame({f"x{i}": makers[kind](values[i]) for i, kind in enumerate(kinds)})


@pytest.mark.parametrize("kinds", ["mmm", "m?nn", "cccccc", "mncccc"])
@settings(max_examples=4)
@given(st.integers(0, 999), st.sampled_from([2, 0]), st.sampled_from([3, None]), st.integers(1, 4))
def test_rows_may_be_repeated_and_rows_and_columns_reordered(kinds, seed, separation, k, n_copies):
    rng = np.random.default_rng(seed)
    table = overlapping_groups(rng, kinds, separation)
    rows = rng.permutation(np.tile(np.arange(len(table)), n_copies))
    changed = table.iloc[rows, rng.permutation(len(kinds))].reset_index(drop=True)
    assert ari(cluster_points(table, k).labels_[rows], cluster_points(changed, k).labels_) == 1


def test_the_replicates_of_a_tiny_table_can_disagree():
    found = NumericCandidates(np.random.default_rng(0).normal(size=(15, 5)), 0, tqdm(disable=True))
    assert min(run.stability for run in found.candidates if run.n_clusters > 1) < 0.7


def test_a_series_with_only_its_later_values_is_placed_by_its_level():
    rng = np.random.default_rng(0)
    levels = np.arange(90) % 3
    series = 10.0 * levels[:, None] + rng.normal(size=(90, 24))
    series[:9, :18] = np.nan
    assert ari(levels, cluster_points(series).labels_) == 1
