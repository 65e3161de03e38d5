"""Panels of the kind `heatmap`: the mean of a measure over a two-way sweep, or by method and setting."""

import glob
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize

from matr.experiments.summaries.measures import PROPORTIONS, SCORES, decimals_of, formatted, measure_name
from matr.experiments.summaries.rows import select
from matr.experiments.summaries.specs import PanelSpec

COLORS = "viridis"


def by_method(panel: PanelSpec, runs: pd.DataFrame) -> list[PanelSpec]:
    """Return a panel for each method if `panel` is a heat map over two swept keys, and else `panel`."""
    methods = select(runs, panel, panel["positions"]).method.unique() if "heat_rows" in panel else []
    panels = [panel.copy() for _ in methods]
    for spec, method in zip(panels, methods, strict=True):
        spec["title"] += f"\n{method}"
        spec["only"], spec["hide"] = [glob.escape(method)], []
    return panels or [panel]


def draw_heat_maps(maps: list[tuple[Axes, PanelSpec, pd.DataFrame]]) -> None:
    """Draw the heat maps of one study, each from its rows of runs, with one colour scale."""
    ax, panel, _ = maps[0]
    y, study = panel["y"], panel["experiment"]
    means = pd.concat([rows for *_, rows in maps]).groupby(["setting", "method"])[y].mean().dropna()
    if means.empty:
        raise ValueError(f"{study}: no method in the heat map gives {y}")
    if panel["yscale"] == "log" and means.min() <= 0:
        raise ValueError(f"{study}: yscale is log, but y reaches {means.min():g}")
    limits = (0, 1) if y in (*SCORES, *PROPORTIONS) else (means.min(), means.max())
    norm = LogNorm(means.min(), means.max()) if panel["yscale"] == "log" else Normalize(*limits)
    colors, axes = ScalarMappable(norm, COLORS), [ax for ax, *_ in maps]
    bar = ax.figure.colorbar(colors, ax=axes, label=measure_name(y), format="{x:g}", aspect=30)
    bar.ax.yaxis.set_minor_formatter("")
    for ax, panel, rows in maps:
        _draw(ax, panel, rows, norm, decimals=2 if decimals_of(y, means.abs().max()) else None)


def _draw(ax: Axes, panel: PanelSpec, rows: pd.DataFrame, norm: Normalize, decimals: int | None) -> None:
    down = rows.setting.map(panel["heat_rows"]) if "heat_rows" in panel else rows.method
    grid = {
        "index": list(dict.fromkeys(panel["heat_rows"].values() if "heat_rows" in panel else rows.method)),
        "columns": list(dict.fromkeys(panel["positions"].values())),
    }
    cells = rows.groupby([down, rows.setting.map(panel["positions"])])
    means = cells[panel["y"]].mean().unstack().reindex(**grid)
    failed = cells.failed.sum().unstack().reindex(**grid).fillna(0)
    ax.pcolormesh(means.to_numpy(float), norm=norm, cmap=COLORS)
    width, height = np.divide(ax.bbox.size, ax.figure.dpi)  # in inches
    is_crowded = max(map(len, means.columns)) * 0.08 > width / means.shape[1]
    rotated: Any = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    ax.set_xticks(np.arange(means.shape[1]) + 0.5, [textwrap.fill(name, 30) for name in means], **rotated)
    line_length = 30 if len(means) * 0.3 <= height else 80  # a thin row has no room for a second line
    ax.set_yticks(np.arange(len(means)) + 0.5, [textwrap.fill(name, line_length) for name in means.index])
    ax.set(xlabel=panel["xlabel"], ylabel=panel["ylabel"])
    ax.tick_params(length=0)
    if "heat_rows" not in panel:
        ax.invert_yaxis()
    has_room = means.shape[1] * 0.3 <= width and len(means) * 0.13 <= height  # for a number in each cell
    for (row, column), mean in np.ndenumerate(means.to_numpy(float)):
        text = formatted(mean, 2, decimals) if has_room else ""
        if n_failed := failed.iloc[row, column]:
            text = f"{text}\n{n_failed:.0f} failed".strip() if has_room else "×"
        color = "white" if np.ma.filled(norm(mean), 1) < 0.55 else "black"
        ax.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=color, fontsize=7)
