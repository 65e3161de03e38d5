"""Gathering the jobs' files into runs.csv and the files beside it."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from matr._files import write_text
from matr.experiments.jobs import costs
from matr.experiments.jobs.provenance import FORMAT_VERSION
from matr.experiments.jobs.records import RunRecord
from matr.experiments.jobs.store import Store
from matr.experiments.summaries.specs import CellSpec, CollectSpec

KEY = ["experiment", "setting", "run", "seed", "method"]
RUN_COLUMNS = [*KEY, "chosen_value", "r", "nmi", "ami", "true_r", "mean_degree", "unconverged"]
SOLVE_COLUMNS = [*KEY, "problem", "n", "parameter", "gap", "converged", "n_iter"]
TIMING_COLUMNS = ["experiment", "setting", "method", "runs", "seconds", "startup_seconds", "peak_mb"]

Row = dict[str, Any]


def collect(spec: CollectSpec, out: Path) -> None:
    """Rows follow the order of the config, never the order in which jobs finished."""
    store = Store(out / "jobs")
    rows: list[Row] = []
    solves: list[Row] = []
    timings: dict[tuple[str, int], Row] = {}  # a job that several cells share took its time once
    per_run: dict[str, Row] = {}
    environments = []
    for cell in spec["cells"]:
        place = {"experiment": cell["experiment"], "setting": cell["setting"], "method": cell["label"]}
        results = store.read(cell["key"], cell["runs"])
        runs = sorted((run for result in results for run in result["runs"]), key=lambda run: run["run"])
        for run in runs:
            key = place | {"run": run["run"], "seed": run["seed"]}
            solves += [{**key, **solve} for solve in run["solves"]]
            rows += _rows(key, run)
        for result in results:
            own = {"runs": len(result["runs"]), "seconds": sum(run["seconds"] for run in result["runs"])}
            timings.setdefault((cell["key"], result["runs"][0]["run"]), {**result, **place, **own})
            if result["environment"] not in environments:
                environments.append(result["environment"])
        per_run.setdefault(cell["call"], _cost(cell, runs))

    table = pd.DataFrame(rows, columns=RUN_COLUMNS).astype({"r": "Int64"})
    if len(twice := table[table.duplicated(KEY)]):
        study, label = twice.iloc[0][["experiment", "method"]]
        raise ValueError(f"{study}: {label!r} is both a method's label and another's variant; relabel one")
    _write_csv(out / "runs.csv", table, "%.10g")
    _write_csv(out / "solves.csv", pd.DataFrame(solves, columns=SOLVE_COLUMNS), "%.4g")
    _write_csv(out / "timings.csv", pd.DataFrame(list(timings.values()), columns=TIMING_COLUMNS), "%.2f")
    _write_csv(out / "costs.csv", pd.DataFrame(list(per_run.values()), columns=costs.COLUMNS), "%.3g")
    first_runs = [row for row in rows if "labels" in row and row["run"] == 0]
    write_text(
        out / "labels.json", json.dumps([{key: row[key] for key in [*KEY, "labels"]} for row in first_runs])
    )
    about = {"format_version": FORMAT_VERSION, "environments": environments, **spec["about"]}
    write_text(out / "provenance.json", json.dumps(about, indent=1, ensure_ascii=False) + "\n")


def _rows(key: Row, run: RunRecord) -> list[Row]:
    unconverged = sum(not solve["converged"] for solve in run["solves"])
    rows = []
    for row in run["rows"]:
        method = f"{key['method']}, {row['variant']}" if row["variant"] else key["method"]
        rows.append({**key, **row, "method": method, "unconverged": unconverged})
    return rows


def _cost(cell: CellSpec, runs: list[RunRecord]) -> Row:
    seconds = sum(run["seconds"] for run in runs) / len(runs)
    return dict(zip(costs.COLUMNS, [cell["experiment"], cell["name"], cell["call"], seconds], strict=True))


def _write_csv(path: Path, table: pd.DataFrame, float_format: str) -> None:
    write_text(path, table.to_csv(index=False, float_format=float_format, lineterminator="\n"))
