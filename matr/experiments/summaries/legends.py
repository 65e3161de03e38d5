"""Telling a figure's lines apart: their styles, and the legends that name them."""

from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

# Okabe and Ito's colours, for methods that configs/config.yaml gives no style.
SPARE_COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9", "#999999"]
SPARE_MARKERS = "osD^vPXp*"
LEGEND_INSIDE = 5  # a longer legend would hide the lines

Style = dict[str, str]


def draw_legends(area: FigureBase, axes: list[Axes], columns: int) -> None:
    """One in each panel; one below them all if it is long, or if one panel's serves for all."""
    entries = [{str(bars.get_label()): bars for bars in ax.containers if bars.get_label()} for ax in axes]
    together = {label: bars for own in entries for label, bars in own.items()}
    alike = len(axes) > 1 and any(len(own) == len(together) for own in entries)
    if alike or any(len(own) > LEGEND_INSIDE for own in entries):
        across = max(1, 35 * max(columns, 2) // (8 + max(map(len, together), default=0)))
        _legend(area, together, loc="outside lower center", ncols=across)
    else:
        for ax, own in zip(axes, entries, strict=True):
            _legend(ax, own, frameon=True, edgecolor="0.85")  # or its markers pass for data


def _legend(owner: Axes | FigureBase, entries: dict[str, Any], **options: Any) -> None:
    if entries:
        legend = owner.legend(entries.values(), ["-"] * len(entries), **options)
        for text, label in zip(legend.get_texts(), entries, strict=True):
            text.set_text(label)  # given to legend(), a label that starts with _ can be left out


def complete_styles(styles: dict[str, Style], series: list[str]) -> dict[str, Style]:
    """A style for each line, unlike every other's."""
    chosen: dict[str, Style] = {}
    for name in series:
        if name in styles and styles[name] not in chosen.values():
            chosen[name] = styles[name]
    taken = {style["color"] for style in chosen.values()}
    colors = [color for color in SPARE_COLORS if color not in taken] + sorted(taken & set(SPARE_COLORS))
    used = {style["marker"] for style in chosen.values()}
    markers = sorted(SPARE_MARKERS, key=lambda marker: marker in used)
    spare = ({"color": color, "marker": marker} for color, marker in zip(cycle(colors), cycle(markers)))
    return {name: chosen.get(name) or next(spare) for name in series}
