"""Gathering the jobs' files into runs.csv and the files beside it."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from matr._files import write_text
from matr.experiments.provenance import FORMAT_VERSION

KEY = ["experiment", "setting", "run", "seed", "method"]
RUN_COLUMNS = [*KEY, "chosen_value", "r", "nmi", "ami", "true_r", "mean_degree", "unconverged"]
SOLVE_COLUMNS = [*KEY, "problem", "n", "parameter", "gap", "converged", "n_iter"]
TIMING_COLUMNS = ["experiment", "setting", "method", "runs", "seconds", "startup_seconds", "peak_mb"]


def collect(spec: dict[str, Any], folder: str) -> None:
    """Rows follow the order of the config, never the order in which jobs finished."""
    out = Path(folder)
    rows, solves, timings, labels, environments = [], [], [], [], []
    for name, label in spec["labels"].items():
        result = json.loads((out / "jobs" / f"{name}.json").read_text(encoding="utf-8"))
        job = {key: result["job"][key] for key in ("experiment", "setting")} | {"method": label}
        for run in result["runs"]:
            key = job | {"run": run["run"], "seed": run["seed"]}
            solves += [key | solve for solve in run["solves"]]
            unconverged = sum(not solve["converged"] for solve in run["solves"])
            for row in run["rows"]:
                named = key | {"method": ", ".join(filter(None, [label, row["variant"]]))}
                rows.append(named | row | {"unconverged": unconverged})
                if "labels" in row and run["run"] == 0:
                    labels.append(named | {"labels": row["labels"]})
        timings.append(result | job | {"runs": len(result["runs"])})
        timings[-1]["seconds"] = sum(run["seconds"] for run in result["runs"])
        if result["environment"] not in environments:
            environments.append(result["environment"])

    _write_csv(out / "runs.csv", pd.DataFrame(rows, columns=RUN_COLUMNS).astype({"r": "Int64"}), "%.10g")
    _write_csv(out / "solves.csv", pd.DataFrame(solves, columns=SOLVE_COLUMNS), "%.4g")
    _write_csv(out / "timings.csv", pd.DataFrame(timings, columns=TIMING_COLUMNS), "%.2f")
    write_text(out / "labels.json", json.dumps(labels))
    about = {"format_version": FORMAT_VERSION, "environments": environments}
    about |= {key: spec[key] for key in ("preset", "skipped", "config")}
    write_text(out / "provenance.json", json.dumps(about, indent=1, ensure_ascii=False) + "\n")


def _write_csv(path: Path, table: pd.DataFrame, float_format: str) -> None:
    write_text(path, table.to_csv(index=False, float_format=float_format, lineterminator="\n"))
