"""The types of the *specs*: the descriptions of the jobs that make tables, figures and other summaries.

Specs are stored as JSON (see steps.py). Snakemake reruns a job when the hash of its spec changes, so a spec
holds only what its job depends on. A *setting* is one combination of a study's swept values. A field without
a comment usually copies the option of that name in config/schema.py.
"""

from typing import Any, Literal, NotRequired, TypedDict

from matr.experiments.calls import Call


class CellSpec(TypedDict):
    """One method at one setting. `call_hash`, `config_hash` and `source` are those of its `Task`."""

    setting: str
    values: dict[str, Any]  # of the swept keys
    name: str  # the method's key in the config
    label: str  # the method's name in tables and figures
    call_hash: str
    config_hash: str
    source: str  # a hash of the code, so that an edit makes the summaries out of date even if the runs fail
    runs: int  # how many


class StudySpec(TypedDict):
    name: str
    parts: list[str]  # the files that hold its runs, each as STUDY/METHOD/NUMBER
    cells: list[CellSpec]
    measures: dict[str, Call]  # the study's own
    measures_hash: str  # of their code, and of the files that they name
    has_tsne: bool
    folders: list[str]  # where the user's paths start, and then their modules, relative to the results


class CollectSpec(TypedDict):
    studies: list[StudySpec]
    provenance: dict[str, Any]  # the entries of provenance.json that are known before any run


class Selection(TypedDict):
    """The runs of one study, for the methods that match `only` and do not match `hide`."""

    experiment: str
    only: list[str]
    hide: list[str]


class TableSection(Selection):
    """The rows that one study contributes to a table."""

    rows: dict[str, str]  # the name of each setting's row


class ViewSpec(TypedDict):
    """What tables and figures share."""

    name: str
    caption: str
    latex: bool
    target: str | None  # the user's own function
    target_hash: str  # of its code


class TableSpec(ViewSpec):
    preset: str
    corner: str  # the heading of the first column
    measure: str
    statistic: str
    spread: str
    compare_to: str | None
    methods_as_rows: bool
    show_truth: bool
    means: dict[str, list[str]]  # each row of means, and the rows that it averages
    sections: list[TableSection]
    pivot: dict[str, list[str]]  # for each row, its row and column in the pivoted table; or empty
    bold: bool
    greater_is_better: bool


class PanelSpec(Selection):
    kind: str
    title: str
    xlabel: str
    xscale: str
    y: str
    ylabel: str
    yscale: str
    spread: str
    x_kind: Literal["number", "category", "mean_degree"]
    positions: dict[str, Any]  # the settings shown, each with its position along x
    heat_rows: NotRequired[dict[str, str]]  # each setting's row in a heat map, unless methods are the rows
    labels: list[str]  # the display names of the study's methods
    # Present if the panel has a line for each value of a method's parameter. For each setting, it maps the
    # label of each method that is drawn to the suffix that names its line.
    lines: NotRequired[dict[str, dict[str, str]]]
    data: NotRequired[Call]  # with `seed`, for a picture of the data
    seed: NotRequired[int]


class FigureSpec(ViewSpec):
    notice: str
    columns: int | None
    size: list[float] | None
    styles: dict[str, dict[str, str]]
    panels: list[PanelSpec]
    tsne_studies: list[StudySpec]  # the studies whose cluster labels the t-SNE plots need


class ComparisonSpec(TypedDict):
    preset: str
    notice: str
    published: dict[str, Any]  # the content of configs/published.yaml
    reduced: list[str]  # the studies that are smaller than the paper's


class PageSpec(TypedDict):
    preset: str
    notice: str
    tables: dict[str, TableSpec]
    figures: dict[str, FigureSpec]
    templates_hash: str
    supplementary: list[str]  # the tables and figures of our studies that the paper does not have
