"""The rule `table`: writing one table as CSV, Markdown and LaTeX.

The table shows one measure, such as NMI, with a row for each combination of swept values and a column for
each method. `spec` is its description, which table_layout.py made.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.messages import say
from matr.experiments.summaries.csv_files import write_csv
from matr.experiments.summaries.intervals import MIN_RUNS_FOR_MEDIAN_INTERVAL
from matr.experiments.summaries.latex import latex_table
from matr.experiments.summaries.markdown import BOLD, markdown_table, markdown_text
from matr.experiments.summaries.measures import PROPORTIONS, decimals_of, formatted, measure_name
from matr.experiments.summaries.rows import failure_note, read_studies, tidy_runs
from matr.experiments.summaries.specs import TableSpec
from matr.experiments.summaries.table_statistics import COLUMNS, merit, shown_runs, table_statistics

UNCONVERGED_NOTE = "† Includes a solve that did not converge; see solves.csv."
PARTIAL_NOTE = "‡ Only some of the runs give this value."
SPREADS = {"sd": " ± standard deviation", "se": " ± standard error of the mean", "ci": " [95% interval]"}
RANK_FORMATS = {"mean rank": "{:.2f}", "wins": "{:.0f}", "p-value": "{:.2g}"}

Format = Callable[..., str]  # of a number


@dataclass(frozen=True)
class Table:
    statistics: pd.DataFrame  # as in NAME.stats.csv
    values: pd.DataFrame  # as in NAME.csv
    text: pd.DataFrame  # the formatted cells, for Markdown, LaTeX and the page
    caption: str


def write_table(spec: TableSpec, results: Path) -> None:
    table, stem = make_table(spec, results), results / "tables" / spec["name"]
    if PARTIAL_NOTE in table.caption:
        say(f"table {spec['name']}: a value marked ‡ comes from only some of the runs", "warning")
    if len(table.statistics) and table.statistics.value.isna().all():
        say(f"table {spec['name']} is blank: no method in it gives {spec['measure']}", "warning")
    write_csv(f"{stem}.csv", table.values, "%.6g")
    write_csv(f"{stem}.stats.csv", table.statistics, "%.6g")
    write_text(f"{stem}.md", f"{markdown_text(table.caption)}\n\n{markdown_table(table.text)}\n")
    write_text(f"{stem}.tex", latex_table(table.text, table.caption, spec["name"], spec["latex"]))


def make_table(spec: TableSpec, results: Path) -> Table:
    """Read the runs of the table's studies, and return the table in all its forms."""
    if spec["target"]:
        return _own_table(spec, spec["target"], results)
    studies = [section["experiment"] for section in spec["sections"]]
    runs = shown_runs(spec, read_studies(results, studies, [spec["measure"]]))
    statistics = table_statistics(spec, runs)
    # The true number of clusters is random in some models, so it is summarised like the estimates.
    true_r = runs.dropna(subset="true_r").drop_duplicates(["row", "run"]).groupby("row").true_r
    truth = true_r.median() if spec["statistic"] == "median" else true_r.mean()
    cells = statistics.set_index(["row", "method"], drop=False)
    cells = cells.reindex(pd.MultiIndex.from_product([statistics.row.unique(), runs.method.unique()]))
    values, text, unconverged, caption = (_ranks if spec["statistic"] == "rank" else _cells)(
        spec, cells, truth
    )

    corner = "statistic" if spec["statistic"] == "rank" else spec["corner"]  # the first column's heading
    if spec["pivot"]:
        names_methods = text.shape[1] > 1 or not corner
        corner = f"{corner}; method".removeprefix("; ") if names_methods else corner
        values, text, unconverged = (_pivoted(t, spec, names_methods) for t in (values, text, unconverged))
    headings = corner, corner
    if spec["methods_as_rows"]:
        values, text, unconverged = values.T, text.T, unconverged.T
        headings = ("setting", f"setting / {corner}") if spec["pivot"] else ("method", f"method / {corner}")
    for name, column in ("unconverged", unconverged.sum(axis=1).astype(int)), ("preset", spec["preset"]):
        values.insert(values.shape[1], name, column, allow_duplicates=True)
    for frame, heading in zip((values, text), headings, strict=True):
        frame.insert(0, heading, frame.index, allow_duplicates=True)
    notes = [spec["caption"], caption, failure_note(runs, [spec["measure"]])]
    return Table(statistics, values, text.fillna(""), " ".join(filter(None, notes)))


def _wide(column: pd.Series) -> pd.DataFrame:
    """Turn a column of the cells into a table of rows by methods, in their order."""
    rows, methods = column.index.unique(0), column.index.unique(1)
    return pd.DataFrame(column.to_numpy().reshape(len(rows), len(methods)), rows, methods)


def _format(spec: TableSpec, cells: pd.DataFrame) -> Format:
    return partial(formatted, decimals=decimals_of(spec["measure"], cells.value.abs().max()))


Forms = tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, str]  # values, text, unconverged solves and caption


def _cells(spec: TableSpec, cells: pd.DataFrame, truth: pd.Series) -> Forms:
    values, unconverged = _wide(cells.value).astype(float), _wide(cells.unconverged.fillna(0))
    number, truth = _format(spec, cells), truth.reindex(values.index)
    text = _wide(cells.apply(_cell_text, axis=1, spread=spec["spread"], number=number))
    if spec["bold"]:
        has_a_result = _wide(cells.failed < cells.runs) if spec["measure"] == "recovered" else True
        text = text.mask(_is_best(spec, values, truth, number) & has_a_result, BOLD + text)
    differences = _wide(cells.apply(_difference_text, axis=1, number=number)).dropna(axis=1, how="all")
    text = pd.concat([text, differences.add_suffix(f" − {spec['compare_to']}")], axis=1)
    counts = (cells.runs if spec["measure"] == "recovered" else cells.runs + cells.failed).dropna()
    counts = counts[counts > 0].astype(int)
    if counts.nunique() > 1 and spec["spread"] != "none":
        text.insert(text.shape[1], "runs", counts.groupby(level=0).apply(_count_text), allow_duplicates=True)
    if spec["show_truth"]:
        for frame, column in (values, truth), (text, [formatted(r) for r in truth]), (unconverged, 0):
            frame.insert(0, "Truth", column, allow_duplicates=True)
    return values, text, unconverged, _explanation(spec, cells, counts)


def _is_best(spec: TableSpec, values: pd.DataFrame, truth: pd.Series, number: Format) -> pd.DataFrame:
    """Mark the best method at each setting, or a lone method's best cell in each row of a pivoted table."""
    as_printed = values.map(lambda value: float(number(value) or "nan"))
    merits = merit(spec, as_printed, truth).round(10)
    rivals = {row: place[0] for row, place in spec["pivot"].items()} if values.shape[1] == 1 else {}
    best = merits.max(axis=1).groupby(lambda row: rivals.get(row, row)).transform("max")
    return merits.eq(best, axis=0)


def _ranks(spec: TableSpec, cells: pd.DataFrame, truth: pd.Series) -> Forms:
    from matr.experiments.summaries.ranks import ranks  # scipy.stats is slow to import

    cells = cells.drop(list(spec["means"]), level=0)
    means, failed = _wide(cells.value).astype(float).dropna(how="all"), _wide(cells.failed.fillna(0))
    is_last = means.isna() & (failed.loc[means.index] > 0)
    merits = merit(spec, means, truth.reindex(means.index)).mask(is_last, -np.inf)
    values, caption = ranks(merits, spec["compare_to"])
    text = values.apply(lambda row: row.map(RANK_FORMATS[row.name].format, na_action="ignore"), axis=1)
    if spec["bold"]:
        text.loc["mean rank", values.loc["mean rank"] == values.loc["mean rank"].min()] = (
            BOLD + text.loc["mean rank"]
        )
    mean = means.loc[merits[values.columns].dropna().index, values.columns].mean(skipna=False)
    name = f"mean {measure_name(spec['measure'])}"
    values.loc[name], text.loc[name] = mean, mean.map(_format(spec, cells))
    if failed.any(axis=None):
        values.loc["failed runs"], text.loc["failed runs"] = failed.sum(), failed.sum().map("{:.0f}".format)
        caption += " Where all its runs failed, a method ranks last and has no mean."
    unconverged = pd.DataFrame(0, values.index, values.columns)
    unconverged.loc[name] = _wide(cells.unconverged.fillna(0)).sum().astype(int)
    return values, text, unconverged, caption


def _pivoted(table: pd.DataFrame, spec: TableSpec, names_methods: bool) -> pd.DataFrame:
    """Move the key `pivot` from the rows to the columns, and the methods to the rows."""
    rows: dict[str, dict[str, Any]] = {}
    for name, cells in table.iterrows():
        row, column = spec["pivot"][str(name)]
        for method, cell in cells.items():
            new_name = f"{row}; {method}".removeprefix("; ") if names_methods else row
            rows.setdefault(new_name, {})[column] = cell
    return pd.DataFrame(list(rows.values()), list(rows))


def _own_table(spec: TableSpec, target: str, results: Path) -> Table:
    runs = tidy_runs(results, [(section, section["rows"]) for section in spec["sections"]])
    caption = f"{spec['caption']} {failure_note(runs, None)}".strip()
    values = resolve_name(target)(runs)
    if not isinstance(values, pd.DataFrame | pd.Series):
        raise TypeError(f"{target} must return a data frame, not {type(values).__name__}")
    has_names = any(values.index.names) or values.index.dtype.kind != "i"
    values = pd.DataFrame(values).reset_index(drop=not has_names, allow_duplicates=True)
    levels = (name if isinstance(name, tuple) else [name] for name in values.columns)
    values.columns = pd.Index([", ".join(filter(None, map(str, names))) for names in levels])
    text = values.astype(object)
    for index, (_, column) in enumerate(values.items()):
        if column.dtype.kind == "f":
            text.iloc[:, index] = column.apply(formatted, decimals=decimals_of("", column.abs().max()))
    return Table(pd.DataFrame(columns=COLUMNS), values, text.fillna(""), caption)


def _cell_text(cell: Any, spread: str, number: Format) -> str:
    if pd.isna(cell.method):
        return ""
    text = number(cell.value)
    if spread == "ci" and pd.notna(cell.ci_low):
        text += f" [{number(cell.ci_low)}, {number(cell.ci_high)}]"
    elif spread in ("sd", "se") and pd.notna(cell[spread]):
        text += f" ± {number(cell[spread], digits=2)}"
    text += "†" * bool(cell.unconverged) + "‡" * bool(cell.runs_without_value and pd.notna(cell.value))
    return f"{text} ({cell.failed:.0f} failed)".strip() if cell.failed else text


def _difference_text(cell: Any, number: Format) -> str | None:
    if pd.isna(cell.difference):
        return None
    value, low, high = map(number, (cell.difference, cell.difference_low, cell.difference_high))
    return ("+" if float(value) > 0 else "") + value + (f" [{low}, {high}]" if low else "")


def _count_text(runs: pd.Series) -> str:
    return str(runs.min()) if runs.min() == runs.max() else f"{runs.min()} to {runs.max()}"


def _explanation(spec: TableSpec, cells: pd.DataFrame, counts: pd.Series) -> str:
    """Return the sentences that explain the cells and their marks."""
    sentences = []
    if len(counts) and counts.max() == 1:
        sentences.append("Each cell is one run.")
    elif len(counts):
        spread = SPREADS.get(spec["spread"], "")
        sentences.append(f"Each cell is the {spec['statistic']}{spread} of {_count_text(counts)} runs.")
    shows_median_intervals = spec["spread"] == "ci" and spec["statistic"] == "median"
    if shows_median_intervals and (counts < MIN_RUNS_FOR_MEDIAN_INTERVAL).any():
        sentences.append(f"A median has an interval only from {MIN_RUNS_FOR_MEDIAN_INTERVAL} runs on.")
    if cells.difference.notna().any():
        interval = "exact 95% interval" if spec["measure"] in PROPORTIONS else "95% interval"
        sentences.append(
            f"A difference from {spec['compare_to']} is the mean over runs on the same data [{interval}]."
        )
    if spec["bold"]:
        sentences.append("The best values are in bold.")
    if cells.unconverged.any():
        sentences.append(UNCONVERGED_NOTE)
    if ((cells.runs_without_value > 0) & cells.value.notna()).any():
        sentences.append(PARTIAL_NOTE)
    return " ".join(sentences)
