"""The verdicts on the paper's numbers and claims, which configs/published.yaml lists."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from matr.experiments.summaries.comparison import compare
from matr.experiments.summaries.published import Published
from matr.experiments.summaries.rows import read_runs
from matr.experiments.summaries.scoreboard import MARKED_TABLE, scoreboard, scoreboard_markdown
from matr.experiments.summaries.verdicts import Estimate, difference_of_proportions, interval, verdict

ROOT = Path(__file__).parents[3]
PUBLISHED = yaml.safe_load((ROOT / "configs/published.yaml").read_text(encoding="utf-8"))
VERDICT_OPTIONS = {key: PUBLISHED[key] for key in ("slack", "matters", "also_shown")}
ENTRY = {"artefact": "table", "experiments": ["study"]}


def runs_of(measure, experiment="study", setting="rho=1", **by_method):
    rows = [(method, run, value) for method, values in by_method.items() for run, value in enumerate(values)]
    table = pd.DataFrame(rows, columns=["method", "run", measure])
    return table.assign(experiment=experiment, setting=setting)


def judge(measure, published, ours, **options):
    entry = ENTRY | {"measure": measure, "values": {"rho=1": {"A": published}}} | options
    return compare(runs_of(measure, A=ours), VERDICT_OPTIONS | {"values": [entry], "claims": []}, []).iloc[0]


def judge_claim(runs, **claim):
    claim = ENTRY | {"text": "so", "method": "A", "over": ["B"]} | claim
    return compare(runs, VERDICT_OPTIONS | {"values": [], "claims": [claim]}, []).iloc[0]


def successes(count):
    return [1.0] * count + [0.0] * (40 - count)


def test_intervals_match_the_textbook():
    assert interval(pd.Series([1.0, 2, 3]), "nmi") == pytest.approx((2, -0.484, 4.484), abs=1e-3)
    assert interval(pd.Series([0.0] * 40), "recovered") == pytest.approx((0, 0, 0.0876), abs=1e-4)
    assert interval(pd.Series(range(1, 11)), "r") == (5.5, 2, 9)


def test_the_difference_of_proportions_matches_newcombes_example():
    ours = interval(pd.Series([1.0] * 56 + [0.0] * 14), "recovered")
    assert difference_of_proportions(ours, 48 / 80, 80) == pytest.approx((0.2, 0.0524, 0.3339), abs=1e-4)


@pytest.mark.parametrize(
    ("paper", "expected"),
    [
        (0.45, "ours higher"),
        (0.465, "inconclusive"),
        (0.5, "agrees"),
        (0.535, "inconclusive"),
        (0.55, "ours lower"),
    ],
)
def test_the_verdict_rule(paper, expected):
    assert (
        verdict((paper, paper), Estimate(0.5, 0.48, 0.52), difference_threshold=0.02, equivalence_margin=0.05)
        == expected
    )


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        ([4] * 9 + [3], "agrees"),
        ([4] * 7 + [3] * 3, "inconclusive"),
        ([4] * 3 + [3] * 7, "inconclusive"),
        ([4] * 5 + [5] * 5, "inconclusive"),
        ([4] + [3] * 9, "ours lower"),
        ([5], "ours higher"),
    ],
)
def test_a_different_median_never_agrees(ours, expected):
    assert judge("r", 4, ours).verdict == expected


@pytest.mark.parametrize(
    ("paper", "count", "expected"),
    [(1, 40, "agrees"), (1, 36, "inconclusive"), (1, 31, "ours lower"), (0.5, 20, "inconclusive")],
)
def test_the_sampling_error_of_the_papers_fraction_is_included(paper, count, expected):
    assert judge("recovered", paper, successes(count), runs=40).verdict == expected


def test_an_impossible_value_never_agrees():
    assert judge("recovered", 0.01, successes(0), runs=40).verdict == "agrees"
    assert judge("recovered", 0.01, successes(0), runs=40, impossible=["rho=1, A"]).verdict == "ours lower"
    with pytest.raises(ValueError, match="'rho=2, A' is not among"):
        judge("recovered", 0.01, successes(0), impossible=["rho=2, A"])


@pytest.mark.parametrize(
    ("kind", "leads", "expected"),
    [
        ("lead", [0, 0, 0], "agrees"),
        ("beats", [0, 0, 0], "ours lower"),
        ("tie", [0, 0, 0], "agrees"),
        ("beats", [0.1, 0.11, 0.12], "agrees"),
        ("tie", [0.1, 0.11, 0.12], "ours higher"),
        ("lead", [-0.1, -0.11, -0.12], "ours lower"),
        ("lead", [-0.1, 0.1, 0.3], "inconclusive"),
        ("beats", [-0.1, 0.1, 0.3], "inconclusive"),
    ],
)
def test_each_kind_of_claim_is_judged_on_paired_differences(kind, leads, expected):
    baseline = np.array([0.2, 0.7, 0.4])
    row = judge_claim(runs_of("nmi", A=baseline + leads, B=baseline), kind=kind)
    assert row.verdict == expected and row.ours == pytest.approx(np.mean(leads))


def test_a_claim_gets_its_least_favourable_verdict():
    noisy = runs_of("nmi", A=[0.1, 0.5, 0.5], B=[0.9, 0.4, 0.6], C=[0.1, 0.5, 0.5])
    clear = runs_of("nmi", setting="rho=2", A=[0.5] * 3, B=[0.1] * 3, C=[0.6] * 3)
    row = judge_claim(pd.concat([noisy, clear]), over=["B", "C"])
    assert (row.verdict, row.note) == ("ours lower", "rho=2, against C")


def test_missing_or_reduced_runs_get_no_verdict():
    entry = ENTRY | {"measure": "nmi", "values": {"rho=1": {"A": 0.6}, "rho=2": {"A": 0.6}}}
    runs, published = runs_of("nmi", A=[0.6, 0.6]), VERDICT_OPTIONS | {"values": [entry], "claims": []}
    assert list(compare(runs, published, []).verdict) == ["agrees", "not run"]
    assert list(compare(runs, published, ["study"]).verdict) == ["not comparable", "not run"]


def test_two_studies_of_one_entry_are_not_pooled():
    entry = ENTRY | {"experiments": ["study", "other"], "measure": "nmi", "values": {"rho=1": {"A": 0.6}}}
    runs = pd.concat([runs_of("nmi", "other", A=[0, 0]), runs_of("nmi", A=[0.5, 0.7])], ignore_index=True)
    assert compare(runs, VERDICT_OPTIONS | {"values": [entry], "claims": []}, []).ours.tolist() == [
        pytest.approx(0.6)
    ]


def test_each_counted_row_is_in_one_group_and_no_variant_in_any():
    cells = {"MATR": 1, "ECV": 0, "USVT": 0.5, "SIMPLE": 0}
    entry = ENTRY | {"measure": "recovered", "values": {"rho=1": cells}, "runs": 40, "inferred": ["SIMPLE"]}
    entry["variant_experiments"] = ["other"]
    own = runs_of("recovered", MATR=successes(39), ECV=successes(40), USVT=successes(20), SIMPLE=successes(0))
    other = runs_of("recovered", "other", **{"ECV, weaker": successes(0), "ECV": successes(0)})
    marks = {"a choice": [{"artefacts": ["table"], "methods": ["MATR"]}]}
    table = compare(
        pd.concat([own, other]), VERDICT_OPTIONS | {"values": [entry], "claims": [], "post_hoc": marks}, []
    )
    assert table[table.kind == "variant"][["method", "verdict"]].to_numpy().tolist() == [
        ["ECV, weaker", "agrees"]
    ]
    assert scoreboard(table).to_numpy().tolist() == [
        ["MATR and MATR-CV, simulations", 1, 0, 0, 1],
        ["baselines, simulations", 0, 1, 0, 0],
        ["fractions at 0 or 1 on both sides", 0, 0, 1, 0],
        ["values inferred from a sentence", 1, 0, 0, 0],
    ]


def test_the_docs_have_the_published_scoreboard():
    stored = pd.read_csv(ROOT / "results/reference/comparison.csv")
    assert MARKED_TABLE.findall((ROOT / "docs/explanation/comparison.md").read_text(encoding="utf-8")) == [
        scoreboard_markdown(stored)
    ]
    counts = scoreboard(stored)[["agree", "inconclusive", "differ"]]
    assert counts.to_numpy().sum() == stored.kind.isin(["value", "claim"]).sum()


@pytest.mark.parametrize("folder", ["reference", "reference-variants"])
def test_the_published_verdicts_follow_from_the_published_runs(folder):
    stored = pd.read_csv(ROOT / "results" / folder / "comparison.csv")
    fresh = compare(read_runs(ROOT / "results" / folder), PUBLISHED, [])
    assert fresh[["item", "verdict"]].to_numpy().tolist() == stored[["item", "verdict"]].to_numpy().tolist()


def test_every_claim_is_quoted_and_both_pages_mark_the_same_readings():
    paper = Published.model_validate(PUBLISHED)
    assert all(claim.quote and claim.section for claim in paper.claims)
    readings = (ROOT / "docs/explanation/readings.md").read_text(encoding="utf-8")
    marked = re.findall(r"^\| ([^|]+) \|.*\*\*post hoc\*\*", readings, re.MULTILINE | re.IGNORECASE)
    assert set(marked) == {*paper.post_hoc, "half gap"}


def test_a_median_has_an_interval_only_from_six_runs():
    # The range of n runs misses the median with probability 2 / 2ⁿ.
    assert pd.isna(interval(pd.Series([3, 4, 5, 6, 7]), "r").low)
    assert interval(pd.Series([3, 4, 5, 5, 6, 7]), "r") == (5, 3, 7)
