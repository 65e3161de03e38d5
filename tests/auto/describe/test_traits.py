import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from matr._auto.describe.external_columns import ExternalColumns
from matr._auto.describe.table_clusters import table_traits
from matr._auto.describe.traits import Groups

LABELS = np.repeat([0, 1, 2], 40)


def traits(columns, categories=None):
    frame = pd.DataFrame(columns)
    categories = {name: pd.Categorical(values) for name, values in (categories or {}).items()}
    return table_traits(Groups(LABELS), frame.to_numpy(float), list(frame), categories, ExternalColumns())


def test_by_hand():
    low, middling, high = traits({"x": np.arange(120)})
    assert str(low[0]) == "x: low, 1 to 38 (95% against 0%)"
    assert [own[0].value for own in (middling, high)] == ["middling, 41 to 78", "high, 81 to 118"]


@given(st.integers(0, 999), st.sampled_from([1e-9, 0.1, 1, 1234, 1e12]), st.sampled_from([0, -3, 1e4]))
def test_the_shares_are_those_of_the_range_as_printed(seed, unit, offset):
    rng = np.random.default_rng(seed)
    x = unit * (offset + rng.normal(3 * LABELS).round(2))
    x[rng.random(120) < 0.1] = np.nan
    for cluster, (trait,) in enumerate(traits({"x": x})):
        low, high = (
            float(end.replace(",", "")) for end in re.fullmatch(r"\w+, (.*) to (.*)", trait.value).groups()
        )
        holds = (low <= x) & (x <= high)
        assert [trait.inside, trait.outside] == pytest.approx(
            [holds[cluster == LABELS].mean(), holds[cluster != LABELS].mean()]
        )


def test_flags_gaps_and_categories():
    rows = np.arange(120)
    found = traits(
        {"smoker": (LABELS == 0) & (rows % 4 > 0), "age": np.where(LABELS == 1, np.nan, rows % 40)},
        {"city": np.where(LABELS == 2, "Oslo", "")},
    )
    assert [str(own[0]) for own in found] == [
        "smoker: 1 (75% against 0%)",
        "age: missing (100% against 0%)",
        "city: Oslo (100% against 0%)",
    ]


def test_noise_sets_no_large_cluster_apart():
    rng = np.random.default_rng(0)
    groups, city = Groups(np.repeat([0, 1], 500)), pd.Categorical(rng.choice(list("abc"), 1000))
    assert table_traits(
        groups, rng.normal(size=(1000, 5)), list("vwxyz"), {"city": city}, ExternalColumns()
    ) == [
        [],
        [],
    ]


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_array])
def test_documents_are_known_by_the_words_that_they_have(container):
    counts = np.zeros((120, 80))
    counts[np.arange(120), LABELS] = 2
    counts[:, 3] = np.where(LABELS == 0, 0, 1 + np.arange(120) % 5)
    found = table_traits(
        Groups(LABELS), container(counts), [f"w{at}" for at in range(80)], {}, ExternalColumns()
    )
    assert list(map(str, found[0])) == ["w0: present (100% against 0%)"]
    assert [trait.column for trait in found[1]] == ["w1", "w3"]
