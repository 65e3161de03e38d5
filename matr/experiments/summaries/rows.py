"""Reading runs.csv and the studies' files."""

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

from matr.experiments.summaries.measures import SHARES
from matr.experiments.summaries.specs import Selection
from matr.experiments.summaries.studies import RUN_COLUMNS


def read_runs(folder: str | Path) -> pd.DataFrame:
    return _with_measures(_read(Path(folder) / "runs.csv"))


def read_studies(results: Path, studies: Iterable[str]) -> pd.DataFrame:
    """Without the columns of swept keys, whose names are the user's."""
    files = (results / "studies" / f"{study}.csv" for study in dict.fromkeys(studies))
    return _with_measures(
        pd.concat([_read(file)[[*RUN_COLUMNS, "seconds"]] for file in files], ignore_index=True)
    )


def _read(path: Path) -> pd.DataFrame:
    text = dict.fromkeys(["experiment", "setting", "method"], str)
    return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])


def _with_measures(runs: pd.DataFrame) -> pd.DataFrame:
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
