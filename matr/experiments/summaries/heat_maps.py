"""Panels of the kind `heatmap`: the mean of a measure over a two-way sweep, or by method and setting."""

import glob
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from matr.experiments.summaries.measures import PROPORTIONS, SCORES, formatted, measure_name
from matr.experiments.summaries.rows import select
from matr.experiments.summaries.specs import PanelSpec


def by_method(panel: PanelSpec, runs: pd.DataFrame) -> list[PanelSpec]:
    """Return a panel for each method if `panel` is a heat map over two swept keys, and else `panel`."""
    methods = select(runs, panel, panel["positions"]).method.unique() if "heat_rows" in panel else []
    panels = [panel.copy() for _ in methods]
    for spec, method in zip(panels, methods, strict=True):
        spec["title"] += f"\n{method}"
        spec["only"], spec["hide"] = [glob.escape(method)], []
    return panels or [panel]


def draw_heat_map(ax: Axes, panel: PanelSpec, rows: pd.DataFrame, of_study: pd.DataFrame) -> None:
    """Draw the `rows` of runs. The colours cover the runs `of_study`, so that its panels can be compared."""
    y, across = panel["y"], rows.setting.map(panel["positions"])
    down = rows.setting.map(panel["heat_rows"]) if "heat_rows" in panel else rows.method
    grid = {
        "index": list(dict.fromkeys(panel["heat_rows"].values() if "heat_rows" in panel else rows.method)),
        "columns": list(dict.fromkeys(panel["positions"].values())),
    }
    means = rows[y].groupby([down, across]).mean().unstack().reindex(**grid)
    failed = rows.failed.groupby([down, across]).sum().unstack().reindex(**grid).fillna(0)
    all_means = of_study.groupby(["setting", "method"])[y].mean().dropna()
    if all_means.empty:
        raise ValueError(f"{panel['experiment']}: no method in the heat map gives {y}")
    if panel["yscale"] == "log" and all_means.min() <= 0:
        raise ValueError(f"{panel['experiment']}: yscale is log, but y reaches {all_means.min():g}")
    limits = (0, 1) if y in (*SCORES, *PROPORTIONS) else (all_means.min(), all_means.max())
    norm = LogNorm(all_means.min(), all_means.max()) if panel["yscale"] == "log" else Normalize(*limits)
    image = ax.pcolormesh(means.to_numpy(float), norm=norm, cmap="viridis")
    bar = ax.figure.colorbar(image, ax=ax, label=measure_name(y), format="{x:g}")
    bar.ax.yaxis.set_minor_formatter("")
    is_crowded = sum(len(name) + 1 for name in means.columns) > 32
    rotated: Any = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    ax.set_xticks(np.arange(means.shape[1]) + 0.5, [textwrap.fill(name, 24) for name in means], **rotated)
    ax.set_yticks(np.arange(len(means)) + 0.5, [textwrap.fill(name, 24) for name in means.index])
    ax.set(xlabel=panel["xlabel"], ylabel=panel["ylabel"])
    ax.tick_params(length=0)
    if "heat_rows" not in panel:
        ax.invert_yaxis()
    # A number needs about a third of an inch.
    width, height = np.divide(ax.bbox.size, ax.figure.dpi)
    has_room = means.shape[1] * 0.33 <= width and len(means) * 0.14 <= height
    for (row, column), mean in np.ndenumerate(means.to_numpy(float)):
        number = (
            (f"{mean:z.2f}" if y in SCORES else formatted(mean, y, 2)) if has_room and pd.notna(mean) else ""
        )
        n_failed = failed.iloc[row, column]
        note = (f"\n{n_failed:.0f} failed" if has_room else "×") if n_failed else ""
        color = "white" if np.ma.filled(norm(mean), 1) < 0.55 else "black"
        text = (number + note).strip()
        ax.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=color, fontsize=7)
