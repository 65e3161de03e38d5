"""The rule `figure`: drawing one figure from its spec, the description that figure_layout.py made.

A point is the mean over the runs of one method at one setting (one combination of swept values). Its error
bar is cut off at the ends of the range of the measure on y, such as 0 to 1 for NMI.
"""

import math
import re
import textwrap
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from matr._utils.atomic import atomic
from matr._utils.matrices import Array
from matr.experiments.config.schema import belongs_to
from matr.experiments.messages import say
from matr.experiments.summaries.heat_maps import by_method, draw_heat_maps
from matr.experiments.summaries.intervals import mean_interval, proportion_interval
from matr.experiments.summaries.legends import Style, complete_styles, draw_legends
from matr.experiments.summaries.measures import PROPORTIONS, SCORES, measure_name, measure_range
from matr.experiments.summaries.rows import failure_note, figure_runs, read_studies, select
from matr.experiments.summaries.specs import FigureSpec, PanelSpec
from matr.experiments.summaries.studies import labels_of_first_runs, outcome_rows, read_cells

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


def write_figure(spec: FigureSpec, results: Path, figures: Path) -> None:
    """Write the figure as PNG and PDF to the folder `figures`."""
    with mpl.rc_context(RC | {"text.parse_math": bool(spec["latex"] or spec["target"])}):
        figure = draw_figure(spec, results)
        for suffix, metadata in ("png", None), ("pdf", {"CreationDate": None}):
            with atomic(figures / f"{spec['name']}.{suffix}") as scratch:
                figure.savefig(scratch, dpi=200, metadata=metadata)
            figure.set_layout_engine("none")  # the second file takes the layout of the first


def draw_figure(spec: FigureSpec, results: Path) -> Figure:
    figure = Figure(layout="constrained")
    if size := spec["size"]:
        figure.set_size_inches(size[0], size[1])
    if spec["target"]:
        resolve_name(spec["target"])(figure_runs(spec, results), figure)
        if not figure.axes:
            raise ValueError(f"{spec['target']} must draw on the figure that it is given")
    else:
        _draw_panels(figure, spec, results)
    for text in figure.findobj(Text) if spec["latex"] else []:  # only LaTeX itself can resolve a citation
        text.set_text(re.sub(r"[ ~]*\\cite\w*(\[.*?\])*\{.*?\}", "", text.get_text()))
    if spec["notice"]:  # a remark from the config, such as that these are not the paper's full studies
        figure.suptitle(f"{figure.get_suptitle()}\n{spec['notice']}".strip(), color="0.35", fontsize=8)
    return figure


def _draw_panels(figure: Figure, spec: FigureSpec, results: Path) -> None:
    """Draw the ordinary panels in a grid, and any t-SNE plots below them."""
    studies, measures = zip(*((panel["experiment"], panel["y"]) for panel in spec["panels"]), strict=True)
    runs = read_studies(results, studies, measures)
    panels = [one for panel in spec["panels"] if panel["kind"] != "tsne" for one in by_method(panel, runs)]
    common_title = spec["panels"][0]["title"] if len(spec["panels"]) == 1 < len(panels) else ""
    tsne_panels = [panel for panel in spec["panels"] if panel["kind"] == "tsne"]
    tsne_rows = (outcome_rows(study, read_cells(study, results)) for study in spec["tsne_studies"])
    stored = list(labels_of_first_runs(row for rows in tsne_rows for row in rows))
    columns = min(len(panels), spec["columns"] or (2 if len(panels) <= 4 else 3))
    heights = [3.1 * math.ceil(len(panels) / columns)] if panels else []
    heights += [_data_panels().tsne_height(panel, stored) for panel in tsne_panels]
    if not spec["size"]:
        figure.set_size_inches(max(3.5 * columns, 7.0 if tsne_panels else 5.0), sum(heights))
    areas = list(figure.subfigures(len(heights), squeeze=False, height_ratios=heights).flat)
    if common_title:  # of one study's heat maps, which need not repeat it
        areas[0].suptitle(common_title, fontsize=9)
        for panel in panels:
            panel["title"] = panel["title"].removeprefix(f"{common_title}\n")
    if panels:
        _draw_grid(areas.pop(0), panels, columns, runs, spec["styles"])
    for area, panel in zip(areas, tsne_panels, strict=True):
        _data_panels().draw_tsne(area, panel, stored)
        if len(heights) > 1 or "\n" in panel["title"]:
            area.suptitle(panel["title"], fontsize=9)


def _data_panels() -> ModuleType:
    """Import the module `data_panels` on demand, as it loads scikit-learn, which most figures do not need."""
    from matr.experiments.summaries import data_panels

    return data_panels


def _draw_grid(
    area: FigureBase, panels: list[PanelSpec], columns: int, runs: pd.DataFrame, styles: dict[str, Style]
) -> None:
    shown = [_with_series(select(runs, panel, panel["positions"]), panel) for panel in panels]
    styles = complete_styles(styles, list(pd.concat(shown).series.unique()))
    by_study: dict[str, list[Axes]] = {}
    heat_maps: dict[str, list[tuple[Axes, PanelSpec, pd.DataFrame]]] = {}
    for index, (panel, rows) in enumerate(zip(panels, shown, strict=True), 1):
        ax = area.add_subplot(math.ceil(len(panels) / columns), columns, index)
        title = f"{panel['title']}\n{failure_note(rows, None) if panel['kind'] != 'data' else ''}"
        title_width = int(12.6 * ax.figure.bbox.width / ax.figure.dpi / columns)  # in characters
        ax.set_title("\n".join(textwrap.fill(line, title_width) for line in title.splitlines()))
        if panel["kind"] == "data":
            _data_panels().draw_data(ax, panel)
        elif panel["kind"] == "heatmap":
            heat_maps.setdefault(panel["experiment"], []).append((ax, panel, rows))
        else:
            _draw_panel(ax, panel, rows[rows.x.notna() & (rows[panel["y"]].notna() | rows.failed)], styles)
            by_study.setdefault(panel["experiment"], []).append(ax)
    for of_study in heat_maps.values():
        draw_heat_maps(of_study)
    for axes in by_study.values():  # the panels of one study share their y range
        limits = [ax.get_ylim() for ax in axes]
        for ax in axes:
            ax.set_ylim(np.min(limits), np.max(limits))
    draw_legends(area, [ax for axes in by_study.values() for ax in axes], columns)


def _with_series(rows: pd.DataFrame, panel: PanelSpec) -> pd.DataFrame:
    """Return `rows` with the columns `series` (a row's line), `point` (its point on that line) and `x`.

    The column `method` holds a method's label, or "label, variant" if the method returns several results.
    """

    def label_of(method: str) -> str:
        return max((label for label in panel["labels"] if belongs_to(method, label)), key=len)

    def line_name(setting: str, method: str) -> str | None:
        suffix = panel["lines"][setting].get(label_of(method))
        return None if suffix is None else method + suffix

    if panel["kind"] != "curve":
        x = rows.setting.map(panel["positions"])
        if panel["x_kind"] == "mean_degree":
            degrees = rows.groupby(["setting", "run"]).mean_degree.first()
            x = degrees.groupby("setting").mean()[rows.setting]
        rows = rows.assign(series=rows.method, point=rows.setting, x=x.to_numpy())
        if "lines" in panel:
            names = list(map(line_name, rows.setting, rows.method))
            rows = rows.assign(series=names).dropna(subset="series")
        return rows

    # In a "curve" panel, x is the value that each result reports, as a number if all of them are numbers.
    x = rows.value if rows.value.count() == rows.chosen_value.count() else rows.chosen_value
    rows = rows.assign(series=rows.method.map(label_of), point=x, x=x)
    # A method's variants normally form one line, as in a scan over a grid. If two of them have the same x,
    # each variant becomes a line of its own.
    share_x = rows.groupby(["series", "x"]).method.transform("nunique") > 1
    return rows.assign(series=rows.method.where(rows.series.isin(rows.series[share_x]), rows.series))


def _draw_panel(ax: Axes, panel: PanelSpec, rows: pd.DataFrame, styles: dict[str, Style]) -> None:
    ax.set_xlabel(textwrap.fill(panel["xlabel"], 50))
    ax.set_ylabel(textwrap.fill(panel["ylabel"] or measure_name(panel["y"]), 40))
    ax.grid(axis="y", color="0.92")
    if rows[panel["y"]].isna().all():
        needed = f"{panel['y']} and a value" if panel["kind"] == "curve" else panel["y"]
        ax.text(0.5, 0.5, f"no method shown here gives {needed}", ha="center", transform=ax.transAxes)
        say(f"a panel of {panel['experiment']} is blank: no method in it gives {needed}", "warning")
        return
    numeric = panel["x_kind"] != "category" and pd.api.types.is_numeric_dtype(rows.x)
    if not numeric:
        names = list(dict.fromkeys(rows.x if panel["kind"] == "curve" else panel["positions"].values()))
        rows = rows.assign(x=rows.x.map(names.index))
        _name_ticks(ax, [str(name) for name in names])
    elif panel["xscale"] == "log":
        if rows.x.min() <= 0:
            raise ValueError(f"{panel['experiment']}: xscale is log, but x reaches {rows.x.min():g}")
        ax.set_xscale("log")
        _plain_ticks(ax, rows.x.unique())
    elif (rows.x % 1 == 0).all():
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))

    lines = rows.groupby("series", sort=False)
    lone_curve = panel["kind"] == "curve" and len(lines) == 1
    drawn = []
    for index, (series, line_rows) in enumerate(lines):
        points = pd.DataFrame([_point(panel, of) for _, of in line_rows.groupby("point", sort=False)])
        drawn.append(points := points.sort_values("x", kind="stable"))
        style: Any = {"color": "0.2", "marker": "."} if lone_curve else styles[series]
        lengths = np.clip([points.y - points.low, points.high - points.y], 0, None)
        # Each line is thinner than the one before, so that equal results do not hide each other.
        size = 1 - index / max(len(lines) - 1, 1) if numeric and len(lines) > 1 else 0.3
        bars = ax.errorbar(
            points.x, points.y, lengths, markersize=3 + 4 * size, linewidth=0.8 + 1.8 * size,
            elinewidth=0.5 + size, linestyle="-" if numeric else "none", **style,
        )  # fmt: skip
        for _, run in line_rows.sort_values("x").groupby("run") if lone_curve else []:
            ax.plot(run.x, run[panel["y"]], color="#0072B2", linewidth=0.6, alpha=0.5, zorder=1.9)
        bars.set_label("" if lone_curve else f"{series}{' (all failed)' * bool(points.y.isna().all())}")
        for point in points[(points.failed > 0) & points.y.notna()].to_dict("records"):
            where: Any = {"xy": (point["x"], point["y"]), "xytext": (3, 3), "textcoords": "offset points"}
            ax.annotate(f"{point['failed']} failed", color=style["color"], fontsize=6, **where)
    ax.update_datalim([(x, 0) for x in rows.x.unique()], updatey=False)  # also where all runs failed
    _scale_y(ax, panel, pd.concat(drawn))
    if not numeric:
        _dodge(ax, min(0.12, 1.6 / len(lines) / rows.x.nunique()))


def _point(panel: PanelSpec, runs: pd.DataFrame) -> dict[str, float]:
    """Return the mean of `runs`, and the ends of its bar."""
    values = runs[panel["y"]].dropna().astype(float)
    mean = low = high = values.mean()
    if panel["spread"] != "none" and panel["y"] in PROPORTIONS:
        _, low, high = proportion_interval(int(values.sum()), len(values))
    elif panel["spread"] == "ci" and len(values) > 1:
        _, low, high = mean_interval(values)
    elif panel["spread"] != "none" and len(values) > 1:
        half = values.std() if panel["spread"] == "sd" else values.sem()
        low, high = mean - half, mean + half
    lowest, highest = measure_range(panel["y"])
    if panel["yscale"] == "log" and panel["y"] not in PROPORTIONS:  # the axis has no room for a bar below 0
        lowest = max(values.min(), 0)
    ends = {"low": max(low, lowest), "high": min(high, highest)}
    return {"x": runs.x.iloc[0], "y": mean, **ends, "failed": runs.failed.sum()}


def _scale_y(ax: Axes, panel: PanelSpec, points: pd.DataFrame) -> None:
    """Make the y axis logarithmic if that is asked for, or else extend it to 1 for a score or proportion."""
    if panel["yscale"] == "log":
        if points.y.min() < 0 or points.y.max() == 0:
            raise ValueError(f"{panel['experiment']}: yscale is log, but y reaches {points.y.min():g}")
        # The scale is linear below the smallest power of ten, so that a zero can be shown.
        ends = pd.concat([points.low, points.y])
        decade = 10 ** np.floor(np.log10(ends[ends > 0].min()))
        ax.set_yscale("symlog", linthresh=decade, linscale=0.5)
        top = max(2 * points.y.max(), 1.1 * points.high.max())
        ax.set_ylim(-0.2 * decade if ends.min() == 0 else 0.8 * decade, top)
        ax.yaxis.set_major_formatter(lambda y, _: f"{y:g}" if y < 1000 else f"{y:,.0f}")
    elif panel["y"] in (*SCORES, *PROPORTIONS):
        lowest = 0 if panel["y"] in PROPORTIONS else min(ax.dataLim.y0, 0.8)
        ax.set_ylim(lowest - 0.04, 1.04)


def _plain_ticks(ax: Axes, positions: Array) -> None:
    """Label a logarithmic x axis with plain numbers, since matplotlib's default labels need math text."""
    if len(positions) <= 8:
        ax.set_xticks(positions)
        ax.minorticks_off()
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:.3g}" if x < 100 else f"{x:,.0f}")
    ax.xaxis.set_minor_formatter("")


def _name_ticks(ax: Axes, names: list[str]) -> None:
    """Label a categorical x axis, wrapping and rotating the names to fit."""
    crowded = len(names) > 4
    ticks = [textwrap.fill(name, 24 if crowded else 40 // len(names), max_lines=8) for name in names]
    rotation, alignment = (45, "right") if crowded else (0, "center")
    ax.set_xticks(range(len(names)), ticks, rotation=rotation, ha=alignment)
    ax.set_xlim(-0.5, len(names) - 0.5)


def _dodge(ax: Axes, inches: float) -> None:
    """Shift the markers of each category apart, so that equal results do not hide each other.

    Only the drawing is shifted, not the data.
    """
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    for index, bars in enumerate(ax.containers):
        shift = (index - (len(ax.containers) - 1) / 2) * inches
        for artist in bars.get_children():
            artist.set_transform(ax.transData + ScaledTranslation(shift, 0, ax.figure.dpi_scale_trans))
