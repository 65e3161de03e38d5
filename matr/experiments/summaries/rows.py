"""Reading runs.csv."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

from matr.experiments.summaries.specs import Selection

MEASURE_NAMES = {"nmi": "NMI", "ami": "AMI", "r": "number of clusters", "recovered": "exact recovery of r"}


def read_runs(folder: str | Path) -> pd.DataFrame:
    text = dict.fromkeys(["experiment", "setting", "method"], str)
    runs = pd.read_csv(Path(folder) / "runs.csv", dtype=text, keep_default_na=False, na_values=[""])
    return runs.assign(recovered=(runs.r == runs.true_r).astype(float).where(runs.r.notna()))


def select(runs: pd.DataFrame, part: Selection, settings: Iterable[str]) -> pd.DataFrame:
    """The rows that one study's part of a table or figure shows."""
    own = runs[(runs.experiment == part["experiment"]) & runs.setting.isin(list(settings))]
    return own[own.method.isin([method for method in own.method.unique() if is_shown(method, part)])]


def is_shown(method: str, part: Selection) -> bool:
    def matches(patterns: list[str]) -> bool:
        return any(method == pattern or fnmatchcase(method, pattern) for pattern in patterns)

    return matches(part["only"]) and not matches(part["hide"])
