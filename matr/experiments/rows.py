"""Reading runs.csv."""

from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

MEASURE_NAMES = {"nmi": "NMI", "ami": "AMI", "r": "number of clusters", "recovered": "exact recovery of r"}


def read_runs(folder: str | Path) -> pd.DataFrame:
    text = dict.fromkeys(["experiment", "setting", "method"], str)
    runs = pd.read_csv(Path(folder) / "runs.csv", dtype=text, keep_default_na=False, na_values=[""])
    return runs.assign(recovered=(runs.r == runs.true_r).astype(float))


def select(runs: pd.DataFrame, part: dict[str, Any]) -> pd.DataFrame:
    """The rows that one experiment's part of a table or figure shows."""

    def shown(method: str) -> bool:
        only, hide = (any(fnmatchcase(method, pattern) for pattern in part[key]) for key in ("only", "hide"))
        return only and not hide

    return runs[(runs.experiment == part["experiment"]) & runs.method.map(shown)]
