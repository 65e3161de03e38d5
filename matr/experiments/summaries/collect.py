"""The rule `collect`: gathering the runs of all studies into runs.csv and the files beside it.

A *cell* is all the runs of one method at one setting (one combination of a study's swept values). They are
stored in one or more *records*, each written by one Snakemake job.
"""

import json
from pathlib import Path

import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.jobs import costs
from matr.experiments.jobs.provenance import FORMAT_VERSION
from matr.experiments.summaries.csv_files import write_csv
from matr.experiments.summaries.specs import CollectSpec
from matr.experiments.summaries.studies import (
    IDENTITY_COLUMNS,
    RUN_COLUMNS,
    Row,
    in_order,
    labels_of_first_runs,
    outcome_rows,
    read_cells,
    run_identity,
)

# solves.csv has a row for each semidefinite program that was solved.
SOLVE_COLUMNS = [*IDENTITY_COLUMNS, "problem", "n", "parameter", "gap", "converged", "n_iter"]
TIMING_COLUMNS = ["experiment", "setting", "method", "runs", "seconds", "startup_seconds", "peak_mb"]


def write_collect(spec: CollectSpec, out: Path) -> None:
    """Write runs.csv, solves.csv, timings.csv, costs.csv, labels.json and provenance.json to `out`.

    Rows follow the order of the config, so they do not depend on the order in which the jobs finished.
    """
    rows: list[Row] = []
    solves: list[Row] = []
    labels: list[Row] = []
    timings: dict[tuple[object, ...], Row] = {}  # runs that several settings share are counted once
    cost_rows: dict[str, list[object]] = {}
    environments = []
    for study in spec["studies"]:
        cells = list(read_cells(study, out))
        rows += (study_rows := list(outcome_rows(study, cells)))
        labels += labels_of_first_runs(study_rows) if study["has_tsne"] else []
        for cell, records in cells:
            runs = in_order(records)
            solves += [{**run_identity(study, cell, run), **solve} for run in runs for solve in run["solves"]]
            for record in records:
                first_run = run_identity(study, cell, record["runs"][0])
                total_seconds = sum(run["seconds"] for run in record["runs"])
                totals = {"runs": len(record["runs"]), "seconds": total_seconds}
                record_id = study["name"], cell["name"], cell["config_hash"], first_run["run"]
                timings.setdefault(record_id, {**record, **first_run, **totals})
                if record["environment"] not in environments:
                    environments.append(record["environment"])
            per_run = sum(run["seconds"] for run in runs) / len(runs)
            cost_rows.setdefault(cell["call_hash"], [study["name"], cell["name"], cell["call_hash"], per_run])

    write_csv(out / "runs.csv", pd.DataFrame(rows, columns=RUN_COLUMNS).astype({"r": "Int64"}), "%.10g")
    write_csv(out / "solves.csv", pd.DataFrame(solves, columns=SOLVE_COLUMNS), "%.4g")
    write_csv(out / "timings.csv", pd.DataFrame(list(timings.values()), columns=TIMING_COLUMNS), "%.2f")
    write_csv(out / "costs.csv", pd.DataFrame(list(cost_rows.values()), columns=costs.COLUMNS), "%.3g")
    write_text(out / "labels.json", json.dumps(labels))
    provenance = {"format_version": FORMAT_VERSION, "environments": environments, **spec["provenance"]}
    write_text(out / "provenance.json", json.dumps(provenance, indent=1, ensure_ascii=False) + "\n")
