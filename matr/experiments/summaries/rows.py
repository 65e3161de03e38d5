"""Reading runs.csv and the studies' CSV files, and selecting the rows that a table or figure shows."""

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

import pandas as pd

from matr.experiments.config.schema import MEASURES
from matr.experiments.summaries.csv_files import unescaped, with_text
from matr.experiments.summaries.specs import FigureSpec, Selection
from matr.experiments.summaries.studies import IDENTITY_COLUMNS, RUN_COLUMNS


def read_runs(folder: str | Path) -> pd.DataFrame:
    """Return the folder's runs.csv, with a column added for each derived measure."""
    runs = _read(Path(folder) / "runs.csv")
    return runs.assign(**_derived(runs))


def read_studies(results: Path, studies: Iterable[str], measures: Iterable[str] = ()) -> pd.DataFrame:
    """Return the runs of `studies`, with the derived and the given `measures`, but without swept keys."""
    columns = [*RUN_COLUMNS, "seconds", *set(measures) - set(MEASURES)]
    files = (results / "studies" / f"{study}.csv" for study in dict.fromkeys(studies))
    runs = pd.concat([_read(file).reindex(columns=columns) for file in files], ignore_index=True)
    return runs.assign(**_derived(runs))


def tidy_runs(results: Path, selections: Iterable[tuple[Selection, Iterable[str]]]) -> pd.DataFrame:
    """Return every column of the selected runs, as the user's own table or figure gets them."""
    selected, read = [], cache(_read)
    for selection, settings in selections:
        runs = select(read(results / "studies" / f"{selection['experiment']}.csv"), selection, settings)
        selected.append(runs.assign(**{n: column for n, column in _derived(runs).items() if n not in runs}))
    return pd.concat(selected, ignore_index=True)


def _read(path: Path) -> pd.DataFrame:
    text = dict.fromkeys(["experiment", "setting", "method"], str)
    return with_text(pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""]), unescaped)


def _derived(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """Return `failed`, the shares that compare `r` with the truth, and the chosen `value` as a number."""
    failed, has_r = runs.true_r.isna(), runs.r.notna()
    return {
        "failed": failed,
        "recovered": (runs.r == runs.true_r).astype(float).where(has_r | failed),
        "too_few": (runs.r < runs.true_r).astype(float).where(has_r),
        "too_many": (runs.r > runs.true_r).astype(float).where(has_r),
        "value": pd.to_numeric(runs.chosen_value, errors="coerce"),
    }


def failure_note(runs: pd.DataFrame, measures: Collection[str] | None) -> str:
    """Return a sentence on the failures among `runs`, if any. `measures` are those shown, if known."""
    if not (n_failed := runs.true_r.isna().sum()):
        return ""
    treatment = "count as not recovered" if "recovered" in (measures or ()) else "are left out"
    ending = f"; failures {treatment}" if measures else ""
    return f"{n_failed:,} of {len(runs):,} runs failed or timed out{ending}."


def figure_runs(spec: FigureSpec, results: Path) -> pd.DataFrame:
    """Return the runs that a figure shows, each once."""
    runs = tidy_runs(results, [(panel, panel["positions"]) for panel in spec["panels"]])
    return runs.drop_duplicates(IDENTITY_COLUMNS, ignore_index=True)


def figure_caption(spec: FigureSpec, results: Path) -> str:
    measures = None if spec["target"] else [panel["y"] for panel in spec["panels"]]
    return f"{spec['caption']} {failure_note(figure_runs(spec, results), measures)}".strip()


def select(runs: pd.DataFrame, selection: Selection, settings: Iterable[str]) -> pd.DataFrame:
    """Return the runs of one study at these `settings` (combinations of swept values), for shown methods."""
    rows = runs[(runs.experiment == selection["experiment"]) & runs.setting.isin(list(settings))]
    return rows[rows.method.isin(shown_methods(set(rows.method), selection))]


def shown_methods(methods: Collection[str], selection: Selection) -> list[str]:
    """Return the `methods` that match a pattern in the selection's `only` and none in its `hide`."""

    def matches(method: str, pattern: str) -> bool:
        # A method with several results names each as a variant, such as "Scan, v=2". If no result is named
        # just "Scan", that pattern matches all the variants.
        is_its_variant = pattern not in methods and method.startswith(f"{pattern}, ")
        return method == pattern or is_its_variant or fnmatchcase(method, pattern)

    wanted = (method for method in methods if any(matches(method, pattern) for pattern in selection["only"]))
    return [method for method in wanted if not any(matches(method, pattern) for pattern in selection["hide"])]
