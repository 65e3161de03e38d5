"""The rule `table`: writing one table as CSV, Markdown and LaTeX.

The table shows one measure, such as NMI, with a row for each combination of swept values and a column for
each method. `spec` is its description, which table_layout.py made.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.messages import say
from matr.experiments.summaries.intervals import MIN_RUNS_FOR_MEDIAN_INTERVAL
from matr.experiments.summaries.latex import latex_table
from matr.experiments.summaries.markdown import markdown_table, markdown_text
from matr.experiments.summaries.measures import PROPORTIONS, SCORES
from matr.experiments.summaries.rows import read_studies
from matr.experiments.summaries.specs import TableSpec
from matr.experiments.summaries.table_statistics import shown_runs, table_statistics

UNCONVERGED_NOTE = "† Includes a solve that did not converge; see solves.csv."
PARTIAL_NOTE = "‡ Only some of the runs give this value."
CSV: dict[str, Any] = {"float_format": "%.6g", "lineterminator": "\n"}
SPREADS = {"sd": " ± standard deviation", "se": " ± standard error of the mean", "ci": " [95% interval]"}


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
    if table.statistics.value.isna().all():
        say(f"table {spec['name']} is blank: no method in it gives {spec['measure']}", "warning")
    write_text(f"{stem}.csv", table.values.to_csv(**CSV))
    write_text(f"{stem}.stats.csv", table.statistics.to_csv(index=False, **CSV))
    write_text(f"{stem}.md", f"{markdown_text(table.caption)}\n\n{markdown_table(table.text)}\n")
    write_text(f"{stem}.tex", latex_table(table.text, table.caption, spec["name"]))


def make_table(spec: TableSpec, results: Path) -> Table:
    """Read the runs of the table's studies, and return the table in all its forms."""
    runs = shown_runs(spec, read_studies(results, [section["experiment"] for section in spec["sections"]]))
    statistics = table_statistics(spec, runs)

    def by_row_and_method(cells: pd.Series) -> pd.DataFrame:
        wide = cells.set_axis(pd.MultiIndex.from_frame(statistics[["row", "method"]])).unstack()
        return wide.reindex(index=statistics.row.unique(), columns=runs.method.unique())

    values = by_row_and_method(statistics.value)
    unconverged = by_row_and_method(statistics.unconverged).fillna(0).astype(int)
    text = by_row_and_method(statistics.apply(_cell_text, axis=1, spec=spec)).fillna("")
    differences = by_row_and_method(statistics.apply(_difference_text, axis=1, spec=spec))
    differences = differences.dropna(axis=1, how="all").fillna("").add_suffix(f" − {spec['compare_to']}")
    text = pd.concat([text, differences], axis=1)
    counts = statistics[statistics.runs > 0]
    if counts.runs.nunique() > 1 and spec["spread"] != "none":
        per_row = counts.groupby("row").runs.apply(_count_text).reindex(text.index).fillna("")
        text.insert(text.shape[1], "runs", per_row, allow_duplicates=True)
    if spec["show_truth"]:
        # The true number of clusters is random in some models, so it is summarised like the estimates.
        true_r = runs.drop_duplicates(["row", "run"]).groupby("row").true_r
        truth = true_r.agg(spec["statistic"]).reindex(values.index)
        values.insert(0, "Truth", truth, allow_duplicates=True)
        text.insert(0, "Truth", [_number(value, "r") for value in truth], allow_duplicates=True)
        unconverged.insert(0, "Truth", 0, allow_duplicates=True)

    corner = spec["corner"]  # the heading of the first column
    if spec["methods_as_rows"]:
        values, text, unconverged = values.T, text.T, unconverged.T
        corner = f"method / {corner}"
    text.insert(0, corner, text.index, allow_duplicates=True)
    for name, column in ("unconverged", unconverged.sum(axis=1).to_numpy()), ("preset", spec["preset"]):
        values.insert(values.shape[1], name, column, allow_duplicates=True)
    values.index.name = "method" if spec["methods_as_rows"] else corner
    return Table(statistics, values, text, _caption(spec, statistics))


def _cell_text(cell: Any, spec: TableSpec) -> str:
    text, spread = _number(cell.value, spec["measure"]), spec["spread"]
    if spread == "ci" and pd.notna(cell.ci_low):
        text += f" [{_number(cell.ci_low, spec['measure'])}, {_number(cell.ci_high, spec['measure'])}]"
    elif spread in ("sd", "se") and pd.notna(cell[spread]):
        text += f" ± {_number(cell[spread], spec['measure'], digits=2)}"
    return text + "†" * bool(cell.unconverged) + "‡" * bool(cell.runs_without_value and pd.notna(cell.value))


def _difference_text(cell: Any, spec: TableSpec) -> str | None:
    if pd.isna(cell.difference):
        return None
    numbers = cell.difference, cell.difference_low, cell.difference_high
    value, low, high = (_number(number, spec["measure"]) for number in numbers)
    return ("+" if float(value) > 0 else "") + value + (f" [{low}, {high}]" if low else "")


def _count_text(runs: pd.Series) -> str:
    return str(runs.min()) if runs.min() == runs.max() else f"{runs.min()} to {runs.max()}"


def _caption(spec: TableSpec, statistics: pd.DataFrame) -> str:
    """Return the config's caption, followed by sentences that explain the cells and their marks."""
    sentences, counts = [spec["caption"]], statistics.runs[statistics.runs > 0]
    if len(counts) and counts.max() == 1:
        sentences.append("Each cell is one run.")
    elif len(counts):
        spread = SPREADS.get(spec["spread"], "")
        sentences.append(f"Each cell is the {spec['statistic']}{spread} of {_count_text(counts)} runs.")
    shows_median_intervals = spec["spread"] == "ci" and spec["statistic"] == "median"
    if shows_median_intervals and (counts < MIN_RUNS_FOR_MEDIAN_INTERVAL).any():
        sentences.append(f"A median has an interval only from {MIN_RUNS_FOR_MEDIAN_INTERVAL} runs on.")
    if statistics.difference.notna().any():
        sentences.append(
            f"A difference from {spec['compare_to']} is the mean over runs on the same data [95% interval]."
        )
    if statistics.unconverged.any():
        sentences.append(UNCONVERGED_NOTE)
    if ((statistics.runs_without_value > 0) & statistics.value.notna()).any():
        sentences.append(PARTIAL_NOTE)
    return " ".join(sentences)


def _number(value: float, measure: str, digits: int = 3) -> str:
    """Format a value of `measure`. `digits` applies to measures other than scores and proportions."""
    if pd.isna(value):
        return ""
    if measure in PROPORTIONS:
        return f"{value:z.2f}"
    if measure in SCORES:
        return f"{value:z.3f}"
    # From 99 on, rounding to `digits` significant digits could give an exponent.
    return f"{value:z.{digits}g}" if abs(value) < 99 else f"{round(value, 1):.10g}"
