"""Tables of a measure by setting and method, as CSV, Markdown and LaTeX."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from matr._files import write_text
from matr.experiments.messages import say
from matr.experiments.summaries.latex import latex_table
from matr.experiments.summaries.markdown import markdown_table, markdown_text
from matr.experiments.summaries.rows import SHARES, read_runs, select
from matr.experiments.summaries.specs import TableSpec

DAGGER_NOTE = "† Includes a solve that did not converge; see solves.csv."
PARTIAL_NOTE = "‡ Only some of the runs give this value."


@dataclass
class Cells:
    """By row and method."""

    values: pd.DataFrame
    unconverged: pd.DataFrame  # the solves behind each value that did not converge
    partial: pd.DataFrame  # whether only some runs give it
    truth: pd.Series  # by row: the true number of clusters

    def add_mean(self, name: str, rows: list[str]) -> None:
        own = self.values.index.isin(rows)
        self.values = _with_row(self.values, name, self.values[own].mean(skipna=False))
        self.unconverged = _with_row(self.unconverged, name, self.unconverged[own].sum())
        self.partial = _with_row(self.partial, name, self.partial[own].any())
        self.truth = pd.concat([self.truth, pd.Series({name: float("nan")})])


def write_table(spec: TableSpec, results: Path) -> None:
    cells = _cells(spec, _rows(spec, read_runs(results)))
    if cells.partial.any(axis=None):
        say(f"table {spec['name']}: a value marked ‡ comes from only some of the runs", "warning")
    if cells.values.isna().all(axis=None):
        say(f"table {spec['name']} is blank: no method in it gives {spec['measure']}", "warning")
    for name, averaged in spec["means"].items():
        cells.add_mean(name, averaged)
    _write(spec, cells, results / "tables" / spec["name"])


def _cells(spec: TableSpec, rows: pd.DataFrame) -> Cells:
    cells = rows.groupby(["row", "method"], sort=False)
    in_order = dict.fromkeys(row for part in spec["parts"] for row in part["rows"].values())
    order = {"index": [row for row in in_order if row in set(rows.row)], "columns": rows.method.unique()}
    values = cells[spec["measure"]].agg(spec["statistic"]).unstack().reindex(**order)
    unconverged = cells.unconverged.sum().unstack().reindex(**order).fillna(0).astype(int)
    n_runs = rows.groupby(["experiment", "setting"]).run.transform("nunique")
    lacking = n_runs.groupby([rows.row, rows.method]).first() - cells[spec["measure"]].count()
    partial = (lacking.unstack().reindex(**order) > 0) & values.notna()
    # Some models draw their number of clusters, so the truth is summarised like the answers.
    truth = rows.drop_duplicates(["row", "run"]).groupby("row").true_r.agg(spec["statistic"])
    return Cells(values, unconverged, partial, truth.reindex(values.index))


def _write(spec: TableSpec, cells: Cells, stem: Path) -> None:
    values, unconverged, partial, truth = cells.values, cells.unconverged, cells.partial, cells.truth
    text = values.map(lambda value: _format(value, spec["measure"]))
    text = text.mask(unconverged.to_numpy() > 0, text + "†")
    text = text.mask(partial.to_numpy(bool), text + "‡")
    if spec["show_truth"]:
        values.insert(0, "Truth", truth.to_numpy(), allow_duplicates=True)
        text.insert(0, "Truth", [_format(value, "r") for value in truth], allow_duplicates=True)
        unconverged.insert(0, "Truth", 0, allow_duplicates=True)
    corner = spec["corner"]
    if spec["methods_as_rows"]:
        values, text, unconverged = values.T, text.T, unconverged.T
        corner = f"method / {corner}"

    caption = spec["caption"] + (f" {DAGGER_NOTE}" if unconverged.any(axis=None) else "")
    caption += f" {PARTIAL_NOTE}" if partial.any(axis=None) else ""
    text.insert(0, corner, text.index, allow_duplicates=True)
    for name, column in ("unconverged", unconverged.sum(axis=1).to_numpy()), ("preset", spec["preset"]):
        values.insert(values.shape[1], name, column, allow_duplicates=True)
    values.index.name = "method" if spec["methods_as_rows"] else corner
    write_text(f"{stem}.csv", values.to_csv(float_format="%.6g", lineterminator="\n"))
    write_text(f"{stem}.md", f"{markdown_text(caption)}\n\n{markdown_table(text)}\n")
    write_text(f"{stem}.tex", latex_table(text, caption, spec["name"]))


def _rows(spec: TableSpec, runs: pd.DataFrame) -> pd.DataFrame:
    parts = [(select(runs, part, part["rows"]), part["rows"]) for part in spec["parts"]]
    rows = pd.concat([own.assign(row=own.setting.map(names)) for own, names in parts], ignore_index=True)
    if rows.empty:
        raise ValueError("`only` and `hide` leave no method to show")
    if len(twice := rows[rows.duplicated(["row", "method", "run"])]):
        row, method = twice.iloc[0][["row", "method"]]
        raise ValueError(f"two studies have {method!r} in the row {row!r}; give each its own `row_prefix`")
    return rows


def _with_row(table: pd.DataFrame, name: str, row: pd.Series) -> pd.DataFrame:
    return pd.concat([table, row.to_frame(name).T])


def _format(value: float, measure: str) -> str:
    if pd.isna(value):
        return ""
    if measure in ("r", "value"):
        return f"{value:z.3g}" if abs(value) < 100 else f"{round(value, 1):.10g}"
    return f"{value:z.2f}" if measure in SHARES else f"{value:z.3f}"
