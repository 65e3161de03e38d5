"""Figures: one panel for each experiment that contributes to it."""

import json
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from matr._files import atomic
from matr.experiments.rows import MEASURE_NAMES, read_runs, select

# Okabe and Ito's colours, for methods that configs/config.yaml gives no style.
SPARE_COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
SPARE_MARKERS = "p<>*hHd"
RC: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # labels are the user's text
}


def write_figure(spec: dict[str, Any], folder: str, *outputs: str) -> None:
    runs, parts = read_runs(folder), spec["parts"]
    with mpl.rc_context(RC):
        figure = Figure(layout="constrained")
        if parts[0]["kind"] == "tsne":
            _portraits().draw_tsne(figure, parts[0], json.loads((Path(folder) / "labels.json").read_text()))
        else:
            _draw_panels(figure, runs, parts, spec["styles"])
        if spec["notice"]:
            figure.suptitle(spec["notice"], color="0.35", fontsize=8)
        for output in outputs:
            undated = {"CreationDate": None} if output.endswith(".pdf") else None
            with atomic(output) as scratch:
                figure.savefig(scratch, dpi=200, metadata=undated)


def _portraits() -> Any:
    from matr.experiments import portraits  # loads scikit-learn, which most figures do without

    return portraits


def _draw_panels(figure: Figure, runs: pd.DataFrame, parts: list[Any], styles: dict[str, Any]) -> None:
    columns = min(len(parts), 2)
    n_rows = -(-len(parts) // columns)
    figure.set_size_inches(7.0 if columns == 2 else 5.0, 3.1 * n_rows)
    shown = [select(runs, part) for part in parts]
    styles = _complete(styles, pd.concat(shown).method.unique())
    for index, (part, rows) in enumerate(zip(parts, shown, strict=True), 1):
        ax = figure.add_subplot(n_rows, columns, index)
        ax.set_title(f"({part['panel']}) {part['title']}" if part["panel"] else part["title"])
        if part["kind"] in ("data", "tsne"):
            _portraits().draw_data(ax, part)
            continue
        if part["kind"] == "curve":
            _draw_series(ax, rows, rows.chosen_value, part["y"], color="0.2", marker=".")
        else:
            _draw_lines(ax, rows, part, styles)
        ax.set_xlabel(part["xlabel"] or part["x"] or ", ".join(part["sweep"]))
        ax.set_ylabel(MEASURE_NAMES[part["y"]])
        if part["y"] != "r":
            ax.set_ylim(-0.04, 1.04)
        ax.grid(axis="y", color="0.92")


def _draw_lines(ax: Any, rows: pd.DataFrame, part: dict[str, Any], styles: dict[str, Any]) -> None:
    key = part["x"] or (part["sweep"][0] if len(part["sweep"]) == 1 else None)
    if key == "mean_degree":
        x = rows.groupby("setting").mean_degree.transform("mean")
    else:
        x = rows.setting.map(lambda setting: part["points"][setting].get(key))
    numeric = pd.api.types.is_numeric_dtype(x) and not pd.api.types.is_bool_dtype(x)
    if not numeric:
        names = list(part["points"])
        x = rows.setting.map(names.index)
        ticks = [name.removeprefix(f"{key}=") for name in names]
        ax.set_xticks(range(len(names)), ticks, **({"rotation": 45, "ha": "right"} if len(names) > 4 else {}))
        ax.set_xlim(-0.5, len(names) - 0.5)
    methods = rows.groupby("method", sort=False)
    for index, (method, group) in enumerate(methods):
        # A small sideways shift keeps methods with equal results from hiding each other.
        shift = (index - (len(methods) - 1) / 2) * (0.008 * np.ptp(x) if numeric else 0.6 / len(methods))
        line = "-" if numeric else "none"
        _draw_series(
            ax, group, x[group.index] + shift, part["y"], label=method, linestyle=line, **styles[method]
        )
    ax.legend()


def _draw_series(ax: Any, rows: pd.DataFrame, x: pd.Series, measure: str, **style: Any) -> None:
    """The mean over runs, with a bar of one standard deviation either side."""
    summary = rows[measure].groupby(x).agg(["mean", "std"])
    spread = summary["std"].fillna(0)
    ax.errorbar(summary.index, summary["mean"], spread, markersize=4, linewidth=1.2, elinewidth=0.7, **style)


def _complete(styles: dict[str, Any], methods: Any) -> dict[str, Any]:
    taken = {styles[method]["color"] for method in methods if method in styles}
    spare = zip(cycle([c for c in SPARE_COLORS if c not in taken] or SPARE_COLORS), cycle(SPARE_MARKERS))
    return {m: styles.get(m) or dict(zip(("color", "marker"), next(spare), strict=True)) for m in methods}
