"""What each summary step is told. A spec holds only what its step depends on, and is stored as JSON."""

from typing import Any, Literal, NotRequired, TypedDict

from matr.experiments.calls import Call


class CellSpec(TypedDict):
    setting: str
    values: dict[str, Any]  # of the swept keys
    name: str
    label: str
    call: str
    config_key: str
    source: str  # so that new code makes the summaries stale, even if its job failed and left no output
    runs: int


class StudySpec(TypedDict):
    name: str
    parts: list[str]
    cells: list[CellSpec]


class CollectSpec(TypedDict):
    studies: list[StudySpec]
    about: dict[str, Any]  # for provenance.json


class Selection(TypedDict):
    """Runs of one study, for the methods that `only` and `hide` leave."""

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
    spread: str
    compare_to: str | None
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
    mapped_studies: list[StudySpec]  # those with a t-SNE map, which needs their labels


class ComparisonSpec(TypedDict):
    preset: str
    notice: str
    published: dict[str, Any]
    reduced: list[str]


class PageSpec(TypedDict):
    preset: str
    notice: str
    tables: dict[str, TableSpec]
    figures: dict[str, str]  # each one's caption
    supplementary: list[str]  # the tables and figures of our studies that the paper does not have
