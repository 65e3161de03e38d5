"""The paper's numbers and claims beside ours, each with a verdict."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from matr._files import write_text
from matr.experiments.summaries.markdown import markdown_table
from matr.experiments.summaries.rows import read_runs
from matr.experiments.summaries.specs import ComparisonSpec

COLUMNS = ["artefact", "item", "paper", "ours", "low", "high", "verdict", "kind", "note", "preset"]
RULE = """\
One rule gives every verdict. A published value **agrees** if it lies in our 95% interval widened by a
slack, which is {nmi:g} for NMI, {recovered:g} for a fraction and {r:g} for a number of clusters.
With a single run the interval is that run's value. Intervals are Student's for a mean NMI,
Wilson's for a fraction, and the order statistics' for a median number of clusters.
A claim that one method leads is measured as its
difference from the best rival, run by run, at the setting least favourable to the claim; "by a large
margin" is read as at least 0.1. Rows of kind `variant` are not reproductions, and are not counted.
"""


def interval(values: pd.Series, measure: str) -> tuple[float, float, float]:
    """The estimate and its 95% interval; NaN ends for a single run."""
    x, n = np.sort(values.to_numpy(float)), len(values)
    if n == 1:
        return x[0], np.nan, np.nan
    if measure == "r":
        outside = max(int(stats.binom.ppf(0.025, n, 0.5)) - 1, 0)
        return float(np.median(x)), x[outside], x[-1 - outside]
    if measure == "recovered":
        return x.mean(), *stats.binomtest(int(x.sum()), n).proportion_ci(method="wilson")
    half = stats.t.ppf(0.975, n - 1) * stats.sem(x)
    return x.mean(), x.mean() - half, x.mean() + half


def verdict(paper: tuple[float, float], estimate: tuple[float, float, float], slack: float) -> str:
    ours, low, high = estimate
    if np.fmin(ours, low) - slack > paper[1] + 1e-9:
        return "ours higher"
    return "ours lower" if np.fmax(ours, high) + slack < paper[0] - 1e-9 else "agrees"


def compare(runs: pd.DataFrame, published: dict[str, Any], reduced: list[str]) -> pd.DataFrame:
    rows = []
    for entry in published["values"] + published["claims"]:
        own = _one_study_per_setting(runs[runs.experiment.isin(entry["experiments"])], entry["experiments"])
        for row in (_claim_rows if "text" in entry else _value_rows)(own, entry, published["also_shown"]):
            bounds, estimate = row.pop("bounds"), row.pop("estimate")
            row |= {"artefact": entry["artefact"], "verdict": "not run"}
            if estimate is not None:
                row |= dict(zip(("ours", "low", "high"), estimate, strict=True))
                row["verdict"] = verdict(bounds, estimate, published["slack"][entry["measure"]])
                if own.experiment.isin(reduced).any():
                    row["verdict"] = "not comparable"
                    row["note"] = "simulated at a smaller size than the paper's"
            rows.append(row)
    table = pd.DataFrame(rows, columns=COLUMNS)
    order = {name: rank for rank, name in enumerate(table.artefact.unique())}
    return table.sort_values("artefact", key=lambda names: names.map(order), kind="stable")


def _one_study_per_setting(runs: pd.DataFrame, studies: list[str]) -> pd.DataFrame:
    """Where several of an entry's studies have a setting of one name, the first that it lists counts."""
    rank = runs.experiment.map(studies.index)
    return runs[rank == rank.groupby(runs.setting).transform("min")]


def _value_rows(
    runs: pd.DataFrame, entry: dict[str, Any], also_shown: dict[str, str]
) -> Iterator[dict[str, Any]]:
    for setting, values in entry["values"].items():
        here = runs[runs.setting == setting]
        for method, value in values.items():
            low, high = value if isinstance(value, list) else (value, value)
            for name in (method, also_shown.get(method)):
                ours = (
                    here.true_r[:1]
                    if name == "Truth"
                    else here[entry["measure"]][here.method == name].dropna()
                )
                if name == method or len(ours):
                    yield {
                        "item": name if setting == "default" else f"{setting}, {name}",
                        "paper": f"{low:g}" if low == high else f"{low:g} to {high:g}",
                        "kind": "variant" if name != method else "data" if name == "Truth" else "value",
                        "note": entry["notes"].get(f"{setting}, {name}"),
                        "bounds": (low, high),
                        "estimate": interval(ours, entry["measure"]) if len(ours) else None,
                    }


def _claim_rows(
    runs: pd.DataFrame, claim: dict[str, Any], also_shown: dict[str, str]
) -> Iterator[dict[str, Any]]:
    if claim["settings"]:
        runs = runs[runs.setting.isin(claim["settings"])]
    variant = also_shown.get(claim["method"])
    for method in [claim["method"], *([variant] if (runs.method == variant).any() else [])]:
        found = {}
        for setting, here in runs.groupby("setting", sort=False):
            scores = here.pivot_table(claim["measure"], "run", "method")
            if claim["kind"] == "spread":
                found[setting] = interval(scores.max(axis=1) - scores.min(axis=1), "nmi")
            elif {method, *claim["over"]} <= set(scores):
                rival = scores[claim["over"]].mean().idxmax()
                found[f"{setting}, against {rival}"] = interval(scores[method] - scores[rival], "nmi")
        worst = min(found, key=lambda name: np.fmax(found[name][0], found[name][2]), default="")
        yield {
            "item": claim["text"] + ("" if method == claim["method"] else f" ({method})"),
            "paper": f"at least {claim['at_least']:g}",
            "kind": "claim" if method == claim["method"] else "variant",
            "note": worst.removeprefix("default").removeprefix(", "),
            "bounds": (claim["at_least"], np.inf),
            "estimate": found.get(worst),
        }


def write_comparison(spec: ComparisonSpec, folder: Path) -> None:
    table = compare(read_runs(folder), spec["published"], spec["reduced"]).assign(preset=spec["preset"])
    write_text(folder / "comparison.csv", table.to_csv(index=False, float_format="%.4g", lineterminator="\n"))
    write_text(folder / "comparison.md", _page(table, spec))


def _page(table: pd.DataFrame, spec: ComparisonSpec) -> str:
    def count(kind: str) -> str:
        judged = table.verdict[(table.kind == kind) & ~table.verdict.str.startswith("not")]
        return f"{(judged == 'agrees').sum()} of {len(judged)}"

    def number(value: float) -> str:
        return "" if pd.isna(value) else f"{round(value, 3) + 0:g}"

    ends = (table.low.map(number) + " to " + table.high.map(number)).where(table.low.notna(), "")
    shown = table.assign(ours=table.ours.map(number), **{"95% interval": ends}).fillna({"note": ""})
    sections = [
        "# The paper's numbers beside ours",
        f"Generated from the `{spec['preset']}` preset. {spec['notice']}".strip(),
        f"**{count('value')} published values agree, and {count('claim')} claims.**",
        RULE.format(**spec["published"]["slack"]).strip(),
    ]
    for artefact, rows in shown.groupby("artefact", sort=False):
        columns = ["item", "paper", "ours", "95% interval", "verdict", "kind", "note"]
        sections += [f"## {artefact}", markdown_table(rows[columns])]
    return "\n\n".join(sections) + "\n"
