"""The rule `study`: reading one study's stored runs, and writing them as a tidy CSV file.

The runs are stored in *parts*, the output files of the rule `simulate`. A *cell* is all the runs of one
method at one setting (one combination of the swept values), and can be spread over several parts.
"""

import csv
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from matr._utils.atomic import atomic, write_text
from matr.experiments.calls import to_json
from matr.experiments.jobs.provenance import FORMAT_VERSION
from matr.experiments.jobs.records import OK, RunRecord, TaskRecord
from matr.experiments.jobs.store import part_path, read_part
from matr.experiments.jobs.task import Task
from matr.experiments.messages import say
from matr.experiments.summaries.csv_files import escaped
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
    """Write STUDY.csv, and STUDY.json, from which `load_run` finds a run."""
    cells = list(read_cells(study, results))
    rows = list(outcome_rows(study, cells))
    if study["measures"]:
        from matr.experiments.summaries.own_measures import add_measures  # imports scikit-learn

        add_measures(rows, study["measures"], {cell["setting"]: of[0]["job"]["data"] for cell, of in cells})
    statuses = [run.get("status") for _, records in cells for run in in_order(records)]
    if failures := list(filter(None, statuses)):
        counts = f"{len(failures):,} of {len(statuses):,} runs have no result"
        say(f"{study['name']}: {counts}; the first {failures[0]}", "warning")

    columns = [*RUN_COLUMNS, "seconds", "status", *study["measures"]]
    # A swept key gets a prefix if it has the name of a standard column, such as `r` or `seed`.
    swept = {key: f"data.{key}" if key in columns else key for key in study["cells"][0]["values"]}
    values = {
        cell["setting"]: {swept[key]: _as_text(value) for key, value in cell["values"].items()}
        for cell in study["cells"]
    }
    stem = results / "studies" / study["name"]
    with atomic(Path(f"{stem}.csv")) as path, path.open("w", encoding="utf-8", newline="") as file:
        header = [*columns[:2], *swept.values(), *columns[2:]]
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow({name: _formatted(row.get(name)) for name in columns} | values[row["setting"]])
    write_text(f"{stem}.json", to_json({"format_version": FORMAT_VERSION, **study}))


def read_cells(study: StudySpec, results: Path) -> Iterator[tuple[CellSpec, list[TaskRecord]]]:
    """Yield each cell in the order of the config, with the stored records that hold its runs.

    Each wanted run appears exactly once. Stored runs that the config no longer asks for are left out.
    """
    stored: dict[tuple[str, str | None], list[TaskRecord]] = defaultdict(list)
    for part in study["parts"]:
        for record in (lines := read_part(part_path(results, part))):
            # Version 0.2 hashed the code in another way. Its runs get here only if the user bars new ones.
            source = record["job"]["source"] if "code" in lines[0] else None
            stored[Task(**record["job"]).config_hash, source].append(record)
    if any(source is None for _, source in stored):
        say(f"{study['name']}: some runs were computed by an earlier version of matr", "warning")
    for cell in study["cells"]:
        wanted, records = set(range(cell["runs"])), []
        for record in stored[cell["config_hash"], cell["source"]] + stored[cell["config_hash"], None]:
            if runs := [run for run in record["runs"] if run["run"] in wanted]:
                records.append(record | {"runs": runs})
                wanted -= {run["run"] for run in runs}
        if wanted:
            folder = f"jobs/{study['name']}/{cell['name']}"
            raise ValueError(f"{folder} holds runs of other code or another config; run the workflow again")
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
    A run that failed gets a row without values for each result that the method gives in its other runs.
    """
    runs = [(cell, run) for cell, records in cells for run in in_order(records)]
    variants: dict[object, dict[str, None]] = defaultdict(dict)
    for cell, run in runs:
        for scope in cell["label"], (cell["label"], cell["setting"]):
            variants[scope] |= dict.fromkeys(row["variant"] for row in run["rows"])
    seen = set()
    for cell, run in runs:
        expected = variants[cell["label"], cell["setting"]] or variants[cell["label"]] or [""]
        results: list[Any] = [*run["rows"]] or [{"variant": variant} for variant in expected]
        unconverged = sum(not solve["converged"] for solve in run["solves"])
        of_run = run_identity(study, cell, run) | {
            "unconverged": unconverged,
            "status": run.get("status", OK),
        }
        for row in results:
            method = f"{cell['label']}, {row['variant']}" if row["variant"] else cell["label"]
            if (key := (cell["setting"], run["run"], method)) in seen:
                problem = f"{method!r} is both a method's label and another's variant; relabel one"
                raise ValueError(f"{study['name']}: {problem}")
            seen.add(key)
            yield {**of_run, **row, "method": method}


def labels_of_first_runs(rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the cluster labels that each method found in run 0."""
    from matr.experiments.jobs.packing import stored_outcome  # imports numpy

    for row in rows:
        if row["run"] == 0 and row["status"] == OK and (labels := stored_outcome(row).labels) is not None:
            yield {key: row[key] for key in IDENTITY_COLUMNS} | {"labels": labels.tolist()}


def _formatted(value: object) -> object:
    return f"{value:.10g}" if isinstance(value, float) else escaped(value)


def _as_text(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else escaped(value)
