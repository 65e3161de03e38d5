"""The rule `study`: reading one study's stored runs, and writing them as a tidy CSV file.

The runs are stored in *parts*, the output files of the rule `simulate`. A *cell* is all the runs of one
method at one setting (one combination of the swept values), and can be spread over several parts.
"""

import csv
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from matr._utils.atomic import atomic
from matr.experiments.jobs.records import RunRecord, TaskRecord
from matr.experiments.jobs.store import part_path, read_part
from matr.experiments.jobs.task import Task
from matr.experiments.summaries.specs import CellSpec, StudySpec

IDENTITY_COLUMNS = ["experiment", "setting", "run", "seed", "method"]
# `r` is the number of clusters found, and `unconverged` counts the SDP solves that did not converge.
RUN_COLUMNS = [
    *IDENTITY_COLUMNS,
    "chosen_value",
    "r",
    "nmi",
    "ami",
    "true_r",
    "mean_degree",
    "unconverged",
    "ari",
]

Row = dict[str, Any]


def write_study(study: StudySpec, results: Path) -> None:
    columns = [*RUN_COLUMNS, "seconds"]
    # A swept key gets a prefix if it has the name of a standard column, such as `r` or `seed`.
    swept = {key: f"data.{key}" if key in columns else key for key in study["cells"][0]["values"]}
    values = {
        cell["setting"]: {swept[key]: _as_text(value) for key, value in cell["values"].items()}
        for cell in study["cells"]
    }
    with (
        atomic(results / "studies" / f"{study['name']}.csv") as path,
        path.open("w", encoding="utf-8", newline="") as file,
    ):
        header = [*columns[:2], *swept.values(), *columns[2:]]
        writer = csv.DictWriter(file, header, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        for row in outcome_rows(study, read_cells(study, results)):
            numbers = {name: f"{value:.10g}" for name, value in row.items() if isinstance(value, float)}
            writer.writerow(row | numbers | values[row["setting"]])


def read_cells(study: StudySpec, results: Path) -> Iterator[tuple[CellSpec, list[TaskRecord]]]:
    """Yield each cell in the order of the config, with the stored records that hold its runs.

    Each wanted run appears exactly once. Stored runs that the config no longer asks for are left out.
    """
    stored: dict[str, list[TaskRecord]] = {}
    for part in study["parts"]:
        for record in read_part(part_path(results, part)):
            stored.setdefault(Task(**record["job"]).config_hash, []).append(record)
    for cell in study["cells"]:
        wanted, records = set(range(cell["runs"])), []
        for record in stored.get(cell["config_hash"], []):
            if runs := [run for run in record["runs"] if run["run"] in wanted]:
                records.append(record | {"runs": runs})
                wanted -= {run["run"] for run in runs}
        if wanted:
            raise ValueError(
                f"jobs/{study['name']}/{cell['name']} was computed with another config, and Snakemake "
                "did not run it again; delete that folder"
            )
        yield cell, records


def in_order(records: list[TaskRecord]) -> list[RunRecord]:
    """Return the runs of all `records`, sorted by their number."""
    return sorted((run for record in records for run in record["runs"]), key=lambda run: run["run"])


def run_identity(study: StudySpec, cell: CellSpec, run: RunRecord) -> Row:
    """Return the columns that identify a run."""
    values = [study["name"], cell["setting"], run["run"], run["seed"], cell["label"]]
    return dict(zip(IDENTITY_COLUMNS, values, strict=True))


def outcome_rows(study: StudySpec, cells: Iterable[tuple[CellSpec, list[TaskRecord]]]) -> Iterator[Row]:
    """Yield a row for each result of each run. `cells` comes from `read_cells`.

    The column `method` is the method's label, followed by the name of the variant if it has several results.
    """
    seen = set()
    for cell, run in ((cell, run) for cell, records in cells for run in in_order(records)):
        unconverged = sum(not solve["converged"] for solve in run["solves"])
        for row in run["rows"]:
            method = f"{cell['label']}, {row['variant']}" if row["variant"] else cell["label"]
            if (key := (cell["setting"], run["run"], method)) in seen:
                problem = f"{method!r} is both a method's label and another's variant; relabel one"
                raise ValueError(f"{study['name']}: {problem}")
            seen.add(key)
            yield {**run_identity(study, cell, run), **row, "method": method, "unconverged": unconverged}


def labels_of_first_runs(rows: Iterable[Row]) -> list[Row]:
    """Return the cluster labels that each method found in run 0, for the studies that store them."""
    first_runs = (row for row in rows if "labels" in row and row["run"] == 0)
    return [{key: row[key] for key in [*IDENTITY_COLUMNS, "labels"]} for row in first_runs]


def _as_text(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
