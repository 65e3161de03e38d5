import numpy as np
import pandas as pd
import pytest

from matr.experiments.summaries.comparison import compare, interval, verdict

RUNS = pd.DataFrame(
    {
        "experiment": "study",
        "setting": "rho=1",
        "run": [0, 1, 0, 1],
        "method": ["A", "A", "B_1 & $x$", "B_1 & $x$"],
        "r": 2,
        "true_r": 2,
        "nmi": [0.5, 0.7, 0.8, 1.0],
        "unconverged": [0, 0, 0, 3],
    }
)


def test_intervals_match_the_textbook():
    assert interval(pd.Series([1.0, 2, 3]), "nmi") == pytest.approx((2, -0.484, 4.484), abs=1e-3)
    assert interval(pd.Series([0.0] * 40), "recovered") == pytest.approx((0, 0, 0.0876), abs=1e-4)
    assert interval(pd.Series(range(1, 11)), "r") == (5.5, 2, 9)


@pytest.mark.parametrize(
    ("paper", "expected"), [(0.37, "ours higher"), (0.39, "agrees"), (0.63, "ours lower")]
)
def test_the_verdict_rule(paper, expected):
    assert verdict((paper, paper), (0.5, 0.4, 0.6), slack=0.02) == expected


def test_claims_are_paired_and_missing_or_reduced_runs_get_no_verdict():
    common = {"artefact": "figure", "experiments": ["study"], "measure": "nmi"}
    claim = {
        "text": "A leads",
        "kind": "lead",
        "settings": [],
        "method": "A",
        "over": ["B_1 & $x$"],
        "at_least": 0,
    }
    values = {"values": {"rho=1": {"A": 0.6}, "rho=2": {"A": 0.6}}, "notes": {}}
    published = {
        "slack": {"nmi": 0.02},
        "also_shown": {},
        "values": [common | values],
        "claims": [common | claim],
    }
    table = compare(RUNS, published, [])
    assert list(table.verdict) == ["agrees", "not run", "ours lower"]
    assert np.allclose(table.iloc[2][["ours", "low", "high"]].astype(float), -0.3)
    assert list(compare(RUNS, published, ["study"]).verdict) == [
        "not comparable",
        "not run",
        "not comparable",
    ]


def test_two_studies_of_one_entry_are_not_pooled():
    entry = {"artefact": "table", "experiments": ["study", "other"], "measure": "nmi", "notes": {}}
    values = [entry | {"values": {"rho=1": {"A": 0.6}}}]
    published = {"slack": {"nmi": 0.02}, "also_shown": {}, "values": values, "claims": []}
    runs = pd.concat([RUNS.assign(experiment="other", nmi=0.0), RUNS], ignore_index=True)
    assert compare(runs, published, []).ours.tolist() == [pytest.approx(0.6)]
