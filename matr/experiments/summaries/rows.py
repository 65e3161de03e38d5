"""Reading runs.csv."""

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

from matr.experiments.summaries.specs import Selection

MEASURE_NAMES = {
    "nmi": "NMI",
    "ami": "AMI",
    "r": "number of clusters",
    "recovered": "exact recovery of r",
    "too_few": "share with too few clusters",
    "too_many": "share with too many clusters",
    "value": "value",
}
SHARES = ("recovered", "too_few", "too_many")  # each run gives 0 or 1


def read_runs(folder: str | Path) -> pd.DataFrame:
    text = dict.fromkeys(["experiment", "setting", "method"], str)
    runs = pd.read_csv(Path(folder) / "runs.csv", dtype=text, keep_default_na=False, na_values=[""])
    outcomes = runs.r == runs.true_r, runs.r < runs.true_r, runs.r > runs.true_r
    shares = {
        name: met.astype(float).where(runs.r.notna()) for name, met in zip(SHARES, outcomes, strict=True)
    }
    return runs.assign(**shares, value=pd.to_numeric(runs.chosen_value, errors="coerce"))


def select(runs: pd.DataFrame, part: Selection, settings: Iterable[str]) -> pd.DataFrame:
    """The rows that one study's part of a table or figure shows."""
    own = runs[(runs.experiment == part["experiment"]) & runs.setting.isin(list(settings))]
    return own[own.method.isin(shown(set(own.method), part))]


def shown(methods: Collection[str], part: Selection) -> list[str]:
    def matches(method: str, pattern: str) -> bool:
        # A method that gives only variants has no row under its own label, which then stands for them.
        is_its_variant = pattern not in methods and method.startswith(f"{pattern}, ")
        return method == pattern or is_its_variant or fnmatchcase(method, pattern)

    wanted = (method for method in methods if any(matches(method, pattern) for pattern in part["only"]))
    return [method for method in wanted if not any(matches(method, pattern) for pattern in part["hide"])]
