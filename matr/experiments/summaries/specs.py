"""What each summary step is told. A spec holds only what its step depends on, and is stored as JSON."""

from typing import Any, Literal, NotRequired, TypedDict

from matr.experiments.calls import Call


class CellSpec(TypedDict):
    experiment: str
    setting: str
    name: str
    label: str
    call: str
    key: str
    runs: int


class CollectSpec(TypedDict):
    cells: list[CellSpec]
    about: dict[str, Any]  # for provenance.json


class Selection(TypedDict):
    """Rows of runs.csv: one study's, for the methods that `only` and `hide` leave."""

    experiment: str
    only: list[str]
    hide: list[str]


class TablePart(Selection):
    rows: dict[str, str]  # each setting's row


class TableSpec(TypedDict):
    name: str
    preset: str
    caption: str
    corner: str
    measure: str
    statistic: str
    methods_as_rows: bool
    show_truth: bool
    means: dict[str, list[str]]  # each row of means, and the rows that it averages
    parts: list[TablePart]


class PanelSpec(Selection):
    kind: str
    title: str
    xlabel: str
    xscale: str
    y: str
    ylabel: str
    yscale: str
    x_kind: Literal["number", "category", "mean_degree"]
    points: dict[str, Any]  # the settings shown, each with its place along x
    labels: list[str]  # of the study's methods, without their variants
    # Where a panel has a line for each value of a method's parameter: for each setting, the labels of the
    # methods that are drawn from it, and what is added to each.
    lines: NotRequired[dict[str, dict[str, str]]]
    data: NotRequired[Call]  # with `seed`, for a picture of the data
    seed: NotRequired[int]


class FigureSpec(TypedDict):
    name: str
    caption: str
    notice: str
    styles: dict[str, dict[str, str]]
    panels: list[PanelSpec]


class ComparisonSpec(TypedDict):
    preset: str
    notice: str
    published: dict[str, Any]
    reduced: list[str]
