"""Publishing finished results as the reference run, and checking other results against it.

The reference run is the set of results that is kept in the repository, in results/reference/. A `preset` is a
named selection of studies, whose own results are in results/PRESET/.
"""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.jobs.provenance import FORMAT_VERSION
from matr.experiments.summaries.markdown import markdown_table
from matr.experiments.summaries.rows import read_runs
from matr.experiments.summaries.scoreboard import with_scoreboard

MATCH_COLUMNS = ["experiment", "setting", "method", "run", "seed"]
FILES = ("runs.csv", "timings.csv", "provenance.json")
COMPARED_WITH_THE_PAPER = ("reference", "reference-variants")


def publish(preset: str, destination: str) -> None:
    """Replace results/<destination> and figures/<destination> with the finished results of `preset`."""
    results, figures = Path("results", preset), Path("figures", preset)
    provenance = _provenance(results)
    experiments = provenance["config"]["experiments"]
    tables, plots = (
        {output for name, study in experiments.items() for output in _output_names(name, study[kind])}
        for kind in ("tables", "figures")
    )
    summaries = [f"tables/{name}.{suffix}" for name in tables for suffix in ("csv", "md", "tex")]
    summaries += ["comparison.csv", "comparison.md"] if destination in COMPARED_WITH_THE_PAPER else []
    if (results / "studies").exists():  # results stored by version 0.1.0 have none of these files
        summaries += ["index.html", *(f"tables/{name}.stats.csv" for name in tables)]
    copies = {
        results: [*FILES, *summaries],
        figures: [f"{name}.{suffix}" for name in plots for suffix in ("png", "pdf")],
    }
    _check_finished(results, list(experiments), [f / name for f, names in copies.items() for name in names])
    if destination != "reference":  # only the paper's page is kept
        copies[results] = [name for name in copies[results] if name != "index.html"]

    for source, names in copies.items():
        target = source.with_name(destination)
        staged = target.with_name(f".{destination}.new")
        shutil.rmtree(staged, ignore_errors=True)
        for name in names:
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / name, staged / name)
        shutil.rmtree(target, ignore_errors=True)
        if names:
            staged.rename(target)
    timings = markdown_table(time_by_experiment(results))
    write_text(results.with_name(destination) / "timings.md", timings + "\n")
    if destination == "reference":
        _update_project(results)
    print(f"published {results} as {results.with_name(destination)}")


def _check_finished(results: Path, studies: list[str], files: list[Path]) -> None:
    """Raise a ValueError if one of `files` is missing or out of date.

    index.html is written last, so nothing may be newer than it. Results stored by version 0.1.0 have no
    index.html; there, no table or figure may be older than runs.csv.
    """
    if missing := [path for path in files if not path.exists()]:
        raise ValueError(f"{missing[0]} is missing; let the workflow finish first")
    if (results / "index.html") in files:
        stored_runs = [path for study in studies for path in results.glob(f"jobs/{study}/*/*.jsonl")]
        pairs = [(path, results / "index.html") for path in [*files, *stored_runs]]
    else:
        pairs = [(results / "runs.csv", path) for path in files if path.parent != results]
    for source, made in pairs:
        if made.stat().st_mtime < source.stat().st_mtime:
            raise ValueError(f"{made} is older than {source}; let the workflow finish first")


def _update_project(results: Path) -> None:
    """Update what is derived from the reference run: the docs' scoreboard, and costs.csv."""
    # Results stored by version 0.1.0 have no costs.csv, and lack the columns that the scoreboard needs.
    if (results / "costs.csv").exists():
        write_text("configs/costs.csv", (results / "costs.csv").read_text(encoding="utf-8"))
    comparison, page = pd.read_csv(results / "comparison.csv"), Path("docs/explanation/comparison.md")
    if page.exists() and "post_hoc" in comparison:
        write_text(page, with_scoreboard(page.read_text(encoding="utf-8"), comparison))


def _output_names(study: str, stated: dict[str, Any] | None) -> list[str]:
    """Return the names of a study's tables or figures, given that entry of its config."""
    return [study] if stated is None else [name for name, options in stated.items() if options is not None]


def time_by_experiment(results: Path) -> pd.DataFrame:
    """Return the number of runs, the CPU time and the peak memory of each study and of all together."""
    timings = pd.read_csv(results / "timings.csv", dtype={"experiment": str})
    timings = pd.concat([timings, timings.assign(experiment="all")]).groupby("experiment", sort=False)
    columns = {
        "runs": timings.runs.sum(),
        "CPU minutes": (timings.seconds.sum() / 60).round(1),
        "start-up minutes": (timings.startup_seconds.sum() / 60).round(1),
        "longest block of runs, minutes": (timings.seconds.max() / 60).round(1),
        "peak MB": timings.peak_mb.max().round().astype("Int64"),
    }
    return pd.DataFrame(columns).reset_index()


def check(preset: str, destination: str) -> bool:
    """Compare the runs of `preset` with the same runs in results/<destination>, and print the differences.

    Return True if no mean NMI and no mean number of clusters (`r`) differs by more than two standard errors
    plus a fixed tolerance. Means are taken per cell: one method at one combination of a study's values.
    """
    folders = Path("results", preset), Path("results", destination)
    for folder in folders:
        _provenance(folder)
    both = read_runs(folders[0]).merge(read_runs(folders[1]), on=MATCH_COLUMNS, suffixes=("", "_reference"))
    if both.empty:
        raise ValueError(f"{folders[0]} has no run with the same setting and seed as one of {folders[1]}")
    same = np.all([_equals_reference(both, column) for column in ("nmi", "r", "chosen_value")], axis=0)
    print(f"{len(both):,} rows in common; {same.sum():,} identical")

    # Another processor rounds differently, which can change single runs but not their mean.
    changed = []
    for cell, rows in both.groupby(MATCH_COLUMNS[:3], sort=False):
        for measure, tolerance in ("nmi", 0.02), ("r", 0.5):
            change = rows[measure] - rows[f"{measure}_reference"]
            if abs(change.mean()) > tolerance + 2 * np.nan_to_num(change.sem()):
                changed.append(f"{', '.join(cell)}: mean {measure} differs by {change.mean():+.3f}")
    print(*changed or ["no cell differs from the reference by more than its noise"], sep="\n")
    return not changed


def _equals_reference(both: pd.DataFrame, column: str) -> pd.Series:
    """Return for each row whether `column` equals the reference's, up to rounding, or is missing in both."""
    values, reference = both[column], both[f"{column}_reference"]
    # A chosen value can be text, such as the name of a kernel.
    difference = pd.to_numeric(values, errors="coerce") - pd.to_numeric(reference, errors="coerce")
    return (difference.abs() <= 1e-6) | (values == reference) | (values.isna() & reference.isna())


def _provenance(results: Path) -> dict[str, Any]:
    """Return the content of provenance.json, after checking that this version of matr can read it."""
    if not (results / "provenance.json").exists():
        raise ValueError(f"there is no finished run in {results}")
    provenance = json.loads((results / "provenance.json").read_text(encoding="utf-8"))
    if provenance["format_version"] > FORMAT_VERSION:
        raise ValueError(f"{results} was written by a newer matr; upgrade to read it")
    return provenance
