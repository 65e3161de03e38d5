"""The schema of a resolved config, as pydantic models. docs/reference/experiments.md describes each key."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AliasChoices, BaseModel, ConfigDict, Field

from matr.experiments.calls import Call

Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_-]*$")]
# `r` is the number of clusters found, and `recovered`, `too_few` and `too_many` compare it with the true one.
# `value` is the hyperparameter that the method chose.
BuiltInMeasure = Literal["nmi", "ami", "ari", "r", "recovered", "too_few", "too_many", "value", "seconds"]
MEASURES = get_args(BuiltInMeasure)
Inches = Annotated[float, Field(ge=1, le=50)]
Spread = Literal["sd", "se", "ci", "none"]


class Section(BaseModel):
    """A mapping in a config. Unknown keys and values of the wrong type are errors."""

    model_config = ConfigDict(extra="forbid", strict=True)


class Resources(Section):
    """What a job of `block_size` runs asks for. Only `threads` matters without a cluster."""

    mem_mb: int = Field(default=1000, ge=1)
    runtime: int = Field(default=20, ge=1)  # minutes
    threads: int = Field(default=1, ge=1)
    partition: str | None = Field(default=None, min_length=1)


class CallSection(Section):
    """Every key that a subclass does not list is an argument of the ``_target_``."""

    model_config = ConfigDict(extra="allow")
    target: str = Field(alias="_target_")

    @property
    def call(self) -> Call:
        """The ``_target_`` with its arguments, ready for Hydra to instantiate."""
        return {"_target_": self.target, **(self.model_extra or {})}


class Measure(CallSection):
    greater_is_better: bool | None = None  # by default it is, except for the errors that matr ships


class Method(CallSection):
    label: str = Field(min_length=1)  # its name in tables and figures
    takes: Literal["graph", "points"]
    requires: list[str] = []  # optional packages, without which the method is skipped
    block_size: int | None = Field(None, ge=1)  # see Experiment.block_size_of


class View(Section):
    """The options that tables and figures share. `only` and `hide` are patterns of method labels."""

    caption: str = ""
    only: list[str] = ["*"]
    hide: list[str] = []
    target: str | None = Field(default=None, alias="_target_")  # the user's own function, in place of ours
    latex: bool = False  # whether labels and captions may hold mathematics and commands


class Table(View):
    """One study's options for a table."""

    measure: str = "nmi"
    statistic: Literal["mean", "median", "rank"] = "mean"
    spread: Spread = "sd"
    compare_to: str | None = None  # the label of a method, from which paired differences are shown
    methods_as_rows: bool = False
    show_truth: bool = False  # adds a column with the true number of clusters
    show_mean: bool = False  # adds a row with the mean of the other rows
    row_prefix: str = ""
    pivot: str | None = None  # a swept key, whose values become the columns
    bold: Literal["best"] | None = None


class Panel(View):
    """One study's options for a figure, in which it gets one or more panels."""

    panel: str = ""  # the panel's letter, as in "(a)"
    # "lines" plots `y` against a swept key, and "curve" against the value that each outcome reports.
    # "data" draws the data itself, and "tsne" each method's clusters.
    kind: Literal["lines", "curve", "data", "tsne", "heatmap"] = "lines"
    x: str | None = None
    y: str = Field("nmi", validation_alias=AliasChoices("y", "measure"))
    xlabel: str | None = None
    xscale: Literal["linear", "log"] = "linear"
    yscale: Literal["linear", "log"] = "linear"
    ylabel: str | None = None
    setting: str | None = None  # shows only the combination of swept values that has this name
    spread: Spread = "sd"
    # These two apply to the whole figure.
    columns: int | None = Field(default=None, ge=1)
    size: list[Inches] | None = Field(default=None, min_length=2, max_length=2)


class Axes(Section):
    """The two keys that say what a study varies.

    `sweep` lists values for each key, and all their combinations are run. `settings` lists explicit
    combinations, for keys that must vary together.
    """

    sweep: dict[str, Annotated[list[Any], Field(min_length=1)] | None] | None = {}
    settings: Annotated[list[dict[str, Any]], Field(min_length=1)] | None = None


class Experiment(Axes):
    """The config of one study. A method, measure, table or figure is None if an inherited one was removed."""

    title: str = ""
    suite: str = "paper"  # the group of studies that it belongs to, by which presets select it
    data: Call
    inputs: list[str] = []  # further files whose change makes the runs out of date
    sets: str | None = None  # a subfolder of `Config.folder`, on each of whose data sets the study is run
    methods: dict[Name, Method | None] = Field(min_length=1)
    measures: dict[Name, Measure | None] = {}
    on_error: Literal["stop", "record"] = "stop"
    timeout: float | None = Field(None, gt=0)  # seconds for one run
    keep_labels: bool = True
    n_clusters_known: bool = True
    runs: int | None = Field(None, ge=1)
    block_size: int = Field(5, ge=1)
    reduced: bool = False  # whether it is scaled down, so that it cannot be compared with the paper
    resources: Resources = Resources()
    tables: dict[Name, Table | None] | None = None
    figures: dict[Name, Panel | None] | None = None

    def active_methods(self) -> dict[str, Method]:
        return {name: method for name, method in self.methods.items() if method is not None}

    def active_measures(self) -> dict[str, Measure]:
        return {name: measure for name, measure in self.measures.items() if measure is not None}

    def greater_is_better(self, measure: str) -> bool:
        if (own := self.measures.get(measure)) is None:
            return measure not in ("too_few", "too_many", "seconds")
        is_error = own.target.startswith("matr.experiments.recipes.measures.")
        return not is_error if own.greater_is_better is None else own.greater_is_better

    def active_tables(self, study_name: str) -> dict[str, Table]:
        """Return the study's tables by name. By default it has one, named after the study."""
        if self.tables is None:
            return {study_name: Table(measure=self._default_measure())}
        return {name: table for name, table in self.tables.items() if table is not None}

    def active_figures(self, study_name: str) -> dict[str, Panel]:
        """Return the study's figures by name. By default it has one, named after the study."""
        if self.figures is None:
            return {study_name: Panel(y=self._default_measure())}
        return {name: panel for name, panel in self.figures.items() if panel is not None}

    def block_size_of(self, method: Method) -> int:
        """Return how many runs of one combination go into one job. A study's value overrides a method's."""
        stated = "block_size" in self.model_fields_set
        return self.block_size if stated or method.block_size is None else method.block_size

    def _default_measure(self) -> str:
        return "nmi" if self.n_clusters_known else "r"


class Style(Section):
    color: str
    marker: str


class Config(Section):
    """The whole config: the keys of config.yaml, and the studies under `experiments`."""

    format_version: Literal[1]
    seed: int = Field(ge=0)
    runs: int = Field(ge=1)
    tol: float = Field(gt=0, lt=1)  # the duality gap to which a semidefinite program is solved
    cv_tol: float = Field(gt=0, lt=1)  # the same inside cross-validation
    lambdas: list[float] = Field(min_length=1)  # the grid of SDP-1's penalty λ
    notice: str  # a remark that is added to every caption
    folder: str  # holds the user's labelled data sets
    suites: list[str]  # the groups of studies to run
    skip: list[str]  # studies to leave out
    batches: int = Field(40, ge=1)  # the number of submissions to a cluster to aim for
    batch_runtime: int = Field(240, ge=1)  # the time limit of one submission, in minutes
    styles: dict[str, Style]  # by the method's label
    experiments: dict[Name, Experiment]


def belongs_to(name: str, label: str) -> bool:
    """Whether `name` is a method's `label`, or that of one of its variants, as "MATR-CV, half gap" is."""
    return name == label or name.startswith(f"{label}, ")
