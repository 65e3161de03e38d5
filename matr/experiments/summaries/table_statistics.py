"""Computing the statistics of each cell of a table, which are written to NAME.stats.csv.

A cell summarises the runs of one method at one setting (one combination of a study's swept values). `spec`
describes the table, and each of its `sections` is the rows of one study.
"""

from typing import Any

import numpy as np
import pandas as pd

from matr.experiments.config.errors import suggest
from matr.experiments.summaries.intervals import (
    Estimate,
    mean_interval,
    median_interval,
    paired_proportions_interval,
    proportion_interval,
)
from matr.experiments.summaries.measures import PROPORTIONS, measure_range
from matr.experiments.summaries.rows import select
from matr.experiments.summaries.specs import TableSpec

COLUMNS = [
    *["row", "method", "measure", "statistic", "value", "runs", "sd", "se", "ci_low", "ci_high"],
    *["compare_to", "difference", "difference_low", "difference_high", "pairs"],
    *["runs_without_value", "unconverged", "failed"],
]


def table_statistics(spec: TableSpec, runs: pd.DataFrame) -> pd.DataFrame:
    """Return a row of statistics for each cell of the table. `runs` comes from `shown_runs`."""
    runs = runs.assign(runs_at_setting=runs.groupby(["experiment", "setting"]).run.transform("nunique"))
    by_cell = runs.groupby(["row", "method"], sort=False)
    cells = [_cell(spec, row, method, cell_runs) for (row, method), cell_runs in by_cell]
    table = pd.DataFrame(cells, columns=COLUMNS)
    order = [row for section in spec["sections"] for row in section["rows"].values()]
    table = table.sort_values("row", key=lambda names: names.map(order.index), kind="stable")
    means = [_mean_row(table, name, averaged) for name, averaged in spec["means"].items()]
    table = pd.concat([table, *means], ignore_index=True).astype({"runs": "Int64", "pairs": "Int64"})
    statistic = "median" if spec["statistic"] == "median" else "mean"  # it is means that are ranked
    return table.assign(measure=spec["measure"], statistic=statistic, compare_to=spec["compare_to"])


def shown_runs(spec: TableSpec, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that the table shows, each with its row's name and its difference from `compare_to`."""
    sections = []
    for section in spec["sections"]:
        selected = select(runs, section, section["rows"])
        sections.append(selected.assign(row=selected.setting.map(section["rows"])))
    shown = pd.concat(sections, ignore_index=True)
    if shown.empty:
        raise ValueError("`only` and `hide` leave no method to show")
    if len(duplicates := shown[shown.duplicated(["row", "method", "run"])]):
        row, method = duplicates.iloc[0][["row", "method"]]
        raise ValueError(f"two studies have {method!r} in the row {row!r}; give each its own `row_prefix`")
    return shown.assign(difference=shown[spec["measure"]] - _compared_values(spec, runs, shown))


def _compared_values(spec: TableSpec, runs: pd.DataFrame, shown: pd.DataFrame) -> pd.Series:
    """Return, for each of the `shown` runs, the value of the method `compare_to` on the same data.

    That method does not have to be shown in the table.
    """
    if spec["compare_to"] is None:
        return pd.Series(np.nan, shown.index)
    baseline = runs[runs.method == spec["compare_to"]]
    if baseline.empty:
        hint = suggest(spec["compare_to"], set(runs.method))
        raise ValueError(f"compare_to: no method is labelled {spec['compare_to']!r}; {hint}")
    values = {}
    for section in spec["sections"]:
        for run in baseline[baseline.experiment == section["experiment"]].to_dict("records"):
            values[section["rows"][run["setting"]], run["run"], run["seed"]] = run[spec["measure"]]
    keys = zip(shown.row, shown.run, shown.seed, strict=True)
    return pd.Series([values.get(key) for key in keys], shown.index, float)


def _cell(spec: TableSpec, row: str, method: str, runs: pd.DataFrame) -> dict[str, Any]:
    """Return the statistics of one cell from its runs. Intervals are clipped to the measure's range."""
    values, differences = runs[spec["measure"]].dropna().astype(float), runs.difference.dropna().astype(float)
    lowest, highest = measure_range(spec["measure"])
    cell = {"row": row, "method": method, "runs": len(values)}
    cell["unconverged"] = runs.unconverged.sum()  # the number of SDP solves that did not converge
    cell["failed"] = runs.failed.sum()
    cell["runs_without_value"] = (
        runs.runs_at_setting.iloc[0] - (runs.failed | runs[spec["measure"]].notna()).sum()
    )
    if len(values):
        value, *ends = _estimate(spec, values)
        cell |= {"value": value, "sd": values.std(), "se": values.sem()}
        cell["ci_low"], cell["ci_high"] = np.clip(ends, lowest, highest)
    if method != spec["compare_to"] and len(differences):
        interval = paired_proportions_interval if spec["measure"] in PROPORTIONS else mean_interval
        difference, *ends = interval(differences)
        cell |= {"difference": difference, "pairs": len(differences)}
        cell["difference_low"], cell["difference_high"] = np.clip(ends, lowest - highest, highest - lowest)
    return cell


def _estimate(spec: TableSpec, values: pd.Series) -> Estimate:
    if spec["statistic"] == "median":
        return median_interval(values)
    if spec["measure"] in PROPORTIONS:
        return proportion_interval(int(values.sum()), len(values))
    return mean_interval(values)


def _mean_row(table: pd.DataFrame, name: str, averaged: list[str]) -> pd.DataFrame:
    """Return each method's mean over the rows `averaged`. It is missing if one of them lacks the method."""
    cells = table[table.row.isin(averaged)]
    has_only_failures = (cells.value.isna() & (cells.failed > 0)).groupby(cells.row).transform("all")
    cells = cells[~has_only_failures]
    methods = cells.groupby("method", sort=False)
    means = methods[["value", "difference"]]
    complete = means.mean().where(means.count() == cells.row.nunique())
    return (
        complete.join(methods[["runs_without_value", "unconverged", "failed"]].sum())
        .reset_index()
        .assign(row=name)
    )


def merit(spec: TableSpec, values: pd.DataFrame, truth: pd.Series) -> pd.DataFrame:
    """Return the `values` of a table so that greater is better. A number of clusters is best at `truth`."""
    if spec["measure"] == "r":
        return -values.sub(truth, axis=0).abs()
    return values if spec["greater_is_better"] else -values
