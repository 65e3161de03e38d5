"""The Snakemake rule `compare`: judging each number and claim of the paper against our runs.

published.py reads the paper's numbers, verdicts.py decides whether ours agree, and scoreboard.py writes the
result as text. A *setting* is one combination of a study's swept values. A *variant* is a method run with a
change to the paper's description, such as "MATR-CV, half gap"; it gets its own row, which is not counted.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.summaries.csv_files import write_csv
from matr.experiments.summaries.intervals import Estimate, mean_interval
from matr.experiments.summaries.measures import PROPORTIONS
from matr.experiments.summaries.published import Claim, Published, Values
from matr.experiments.summaries.rows import read_runs
from matr.experiments.summaries.scoreboard import comparison_page
from matr.experiments.summaries.specs import ComparisonSpec
from matr.experiments.summaries.verdicts import (
    AGREES,
    HIGHER,
    INCONCLUSIVE,
    LOWER,
    difference_of_proportions,
    interval,
    strict_verdict,
    verdict,
)

# docs/reference/experiments.md describes every column. `artefact` is the paper's table or figure, `paper` is
# its value, and `whose` says whether the method is the paper's own ("paper") or a "baseline".
COLUMNS = [
    *["artefact", "item", "paper", "ours", "low", "high", "verdict", "kind", "note", "preset"],
    *["measure", "method", "whose", "data", "source", "post_hoc", "runs"],
    *["difference_low", "difference_high", "section", "quote"],
]
# A claim that covers several cases gets the verdict with the highest severity.
SEVERITY = {AGREES: 0, INCONCLUSIVE: 1, LOWER: 2, HIGHER: 2}

# The paper's tables list the true number of clusters as if it were a method of this name.
TRUTH = "Truth"

Row = dict[str, Any]


def compare(runs: pd.DataFrame, published: dict[str, Any], reduced: list[str]) -> pd.DataFrame:
    """Return the table of comparison.csv, with a row for each published value, claim and variant.

    `published` is the content of configs/published.yaml. `reduced` names the studies that were run at a
    smaller size than the paper's, whose rows get the verdict "not comparable".
    """
    paper, rows = Published.model_validate(published), []
    entries: list[Values | Claim] = [*paper.values, *paper.claims]
    for entry in entries:
        entry_runs = _one_study_per_setting(runs[runs.experiment.isin(entry.experiments)], entry.experiments)
        if isinstance(entry, Values):
            variant_runs = runs[runs.experiment.isin(entry.variant_experiments)]
            found = _value_rows(entry_runs, variant_runs, entry, paper)
            entry_runs = pd.concat([entry_runs, variant_runs])
        else:
            found = _claim_rows(entry_runs, entry, paper)
        entry_columns = entry.model_dump(include={"artefact", "measure", "data", "section", "quote"})
        for row in found:
            if "verdict" in row and entry_runs.experiment.isin(reduced).any():
                row |= {"verdict": "not comparable", "note": "simulated at a smaller size than the paper's"}
            rows.append({"verdict": "not run"} | entry_columns | row)
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"runs": "Int64"})
    order = {name: rank for rank, name in enumerate(table.artefact.unique())}
    return table.sort_values("artefact", key=lambda names: names.map(order), kind="stable")


def write_compare(spec: ComparisonSpec, folder: Path) -> None:
    table = compare(read_runs(folder), spec["published"], spec["reduced"]).assign(preset=spec["preset"])
    write_csv(folder / "comparison.csv", table, "%.4g")
    write_text(folder / "comparison.md", comparison_page(table, spec))


def _one_study_per_setting(runs: pd.DataFrame, studies: list[str]) -> pd.DataFrame:
    """Return `runs` with each setting taken only from the first of `studies` that has it."""
    rank = runs.experiment.map(studies.index)
    return runs[rank == rank.groupby(runs.setting).transform("min")]


def _value_rows(
    runs: pd.DataFrame, variant_runs: pd.DataFrame, entry: Values, paper: Published
) -> Iterator[Row]:
    """Yield a row for each published value of `entry`, and for each variant of its method."""
    for setting, values in entry.values.items():
        at_setting = runs[runs.setting == setting]
        variants_at_setting = variant_runs[variant_runs.setting == setting]
        for method, value in values.items():
            low, high = value if isinstance(value, list) else (value, value)
            for name, ours in _samples(at_setting, variants_at_setting, method, entry, paper).items():
                row: Row = {
                    "item": name if setting == "default" else f"{setting}, {name}",
                    "paper": f"{low:g}" if low == high else f"{low:g} to {high:g}",
                    "kind": _kind(name, method),
                    "note": entry.notes.get(f"{setting}, {name}"),
                    "method": name,
                }
                if name != TRUTH:
                    row["whose"] = "paper" if method in paper.own_methods else "baseline"
                    # An inferred value is one that we read off a sentence, as the paper prints no number.
                    row["source"] = "inferred" if method in entry.inferred else "printed"
                    choices = paper.post_hoc_interpretations(entry.artefact, [method], [setting])
                    row["post_hoc"] = _post_hoc(row, choices)
                if len(ours):
                    row |= _judge_value(ours, (low, high), entry, paper)
                    # A published value that the method as described cannot produce never agrees.
                    if f"{setting}, {method}" in entry.impossible:
                        row["verdict"] = HIGHER if row["ours"] > high else LOWER
                yield row


def _kind(name: str, method: str) -> str:
    """Return the column `kind`. `name` is that of the published `method` or of one of its variants."""
    if name != method:
        return "variant"
    return "data" if name == TRUTH else "value"


def _samples(
    runs: pd.DataFrame, variant_runs: pd.DataFrame, method: str, entry: Values, paper: Published
) -> dict[str, pd.Series]:
    """Return our values by name: the published method's, even if there are none, then its variants'."""
    if method == TRUTH:
        return {method: runs.true_r[:1]}
    # `also_shown` names a variant that the main studies compute. The others come from separate studies.
    main_variant = runs[runs.method == paper.also_shown.get(method)]
    variants = pd.concat([main_variant, variant_runs[variant_runs.method.str.startswith(f"{method}, ")]])
    groups = [(method, runs[runs.method == method]), *variants.groupby("method", sort=False)]
    return {name: rows[entry.measure].dropna() for name, rows in groups}


def _post_hoc(row: Row, interpretations: list[str]) -> str:
    """Return the column `post_hoc`: the interpretations of the paper that we chose knowing its numbers."""
    return "the variant itself" if row["kind"] == "variant" else "; ".join(interpretations)


def _judge_value(ours: pd.Series, published: tuple[float, float], entry: Values, paper: Published) -> Row:
    """Return the columns with our estimate, its interval, and the verdict against the `published` range."""
    estimate = interval(ours, entry.measure)
    row: Row = {"ours": estimate.value, "low": estimate.low, "high": estimate.high, "runs": len(ours)}
    if entry.measure in PROPORTIONS and entry.runs and published[0] == published[1]:
        # The paper's proportion has a sampling error too, so the difference is compared with 0.
        estimate, published = difference_of_proportions(estimate, published[0], entry.runs), (0, 0)
        row |= {"difference_low": estimate.low, "difference_high": estimate.high}
    row["verdict"] = verdict(published, estimate, *paper.tolerances(entry.measure))
    return row


def _claim_rows(runs: pd.DataFrame, claim: Claim, paper: Published) -> Iterator[Row]:
    """Yield a row with the claim's least favourable case, and another for the method's variant if it ran."""
    if claim.settings:
        runs = runs[runs.setting.isin(claim.settings)]
    baselines = claim.over
    involved = [claim.method, *baselines] if claim.method else []
    interpretations = paper.post_hoc_interpretations(claim.artefact, involved, claim.settings)
    variant = paper.also_shown.get(claim.method, "")
    claimed_value = {"tie": "0", "beats": f"above {claim.at_least:g}"}
    for method in [claim.method, *([variant] if (runs.method == variant).any() else [])]:
        row: Row = {
            "item": claim.text + ("" if method == claim.method else f" ({method})"),
            "paper": claimed_value.get(claim.kind, f"at least {claim.at_least:g}"),
            "kind": "claim" if method == claim.method else "variant",
            "method": method,
        }
        row["post_hoc"] = _post_hoc(row, interpretations)
        cases: list[Row] = []
        for description, estimate, n_runs in _claim_cases(runs, claim, method):
            case: Row = {"ours": estimate.value, "low": estimate.low, "high": estimate.high, "runs": n_runs}
            cases.append(case | {"note": description, "verdict": _claim_verdict(claim, estimate, paper)})
        worst: Row = max(cases, key=lambda case: (SEVERITY[case["verdict"]], -case["ours"]), default={})
        yield row | worst


def _claim_cases(runs: pd.DataFrame, claim: Claim, method: str) -> Iterator[tuple[str, Estimate, int]]:
    """Yield the claim's cases, one for each setting and baseline: a description, an estimate, and its runs.

    Differences between methods are paired, since both see the same data in each run.
    """
    for setting, at_setting in runs.groupby("setting", sort=False):
        scores = at_setting.pivot_table(values=claim.measure, index="run", columns="method")
        where = "" if setting == "default" else setting
        if claim.kind == "spread":  # the claim is about the range from the worst method to the best
            yield where, mean_interval(scores.max(axis=1) - scores.min(axis=1)), len(scores)
        elif claim.kind == "level" and method in scores:  # it is about the method's own score
            yield where, interval(scores[method].dropna(), claim.measure), len(scores)
        elif {method, *claim.over} <= set(scores):  # it is about the method's lead over each baseline
            for baseline in claim.over:
                differences = (scores[method] - scores[baseline]).dropna()
                description = f"{where}, against {baseline}".removeprefix(", ")
                yield description, mean_interval(differences), len(differences)


def _claim_verdict(claim: Claim, estimate: Estimate, paper: Published) -> str:
    """Judge a claim that a quantity is above `at_least` ("beats"), is 0 ("tie"), or reaches `at_least`."""
    difference_threshold, equivalence_margin = paper.tolerances(claim.measure)
    if claim.kind == "beats":
        return strict_verdict(claim.at_least, estimate)
    if claim.kind == "tie":
        return verdict((0, 0), estimate, difference_threshold, equivalence_margin)
    return verdict((claim.at_least, np.inf), estimate, difference_threshold, difference_threshold)
