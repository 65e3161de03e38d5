"""Tables of a measure by setting and method, as CSV, Markdown and LaTeX."""

from pathlib import Path
from typing import Any

import pandas as pd

from matr._files import write_text
from matr.experiments.markup import latex_table, markdown_table
from matr.experiments.rows import read_runs, select

FORMATS = {"nmi": ".3f", "ami": ".3f", "recovered": ".2f", "r": ".3g"}
DAGGER_NOTE = "† Includes a solve that did not converge; see solves.csv."


def write_table(spec: dict[str, Any], folder: str) -> None:
    first, runs = spec["parts"][0], read_runs(folder)
    rows = pd.concat([_with_row_names(select(runs, part), part) for part in spec["parts"]])
    cells = rows.groupby(["row", "method"], sort=False)
    order = {"index": rows.row.unique(), "columns": rows.method.unique()}
    values = cells[first["measure"]].agg(first["statistic"]).unstack().reindex(**order)
    unconverged = cells.unconverged.sum().unstack().reindex(**order).fillna(0).astype(int)
    if first["show_mean"]:
        values.loc["mean"], unconverged.loc["mean"] = values.mean(skipna=False), unconverged.sum()

    text = values.map(lambda value: "" if pd.isna(value) else format(value, FORMATS[first["measure"]]))
    text = text.where(unconverged == 0, text + "†")
    if first["show_truth"]:
        truth = rows.groupby("row").true_r.first()
        values.insert(0, "Truth", truth)
        text.insert(0, "Truth", truth.astype(str))
    corner = first["sweep"][0] if len(first["sweep"]) == 1 else "setting"
    if first["methods_as_rows"]:
        values, text, unconverged = values.T, text.T, unconverged.T
        corner = f"method / {corner}"

    caption = spec["caption"] + (f" {DAGGER_NOTE}" if unconverged.any(axis=None) else "")
    text = text.fillna("").rename_axis(index=corner, columns=None).reset_index()
    values = values.assign(unconverged=unconverged.sum(axis=1), preset=spec["preset"])
    values.index.name = "method" if first["methods_as_rows"] else corner
    stem = Path(folder) / "tables" / spec["name"]
    write_text(f"{stem}.csv", values.to_csv(float_format="%.6g", lineterminator="\n"))
    write_text(f"{stem}.md", f"{caption}\n\n{markdown_table(text)}\n")
    write_text(f"{stem}.tex", latex_table(text, caption, spec["name"]))


def _with_row_names(rows: pd.DataFrame, part: dict[str, Any]) -> pd.DataFrame:
    names = rows.setting if part["sweep"] else pd.Series(part["title"], rows.index)
    if len(part["sweep"]) == 1:
        names = names.str.removeprefix(f"{part['sweep'][0]}=")
    return rows.assign(row=part["row_prefix"] + names)
