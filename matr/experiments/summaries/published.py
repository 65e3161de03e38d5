"""The schema of configs/published.yaml, which lists the paper's numbers and claims.

A *setting* is one combination of a study's swept values, such as "rho=0.5". A *variant* is a method run with
a change to the paper's description, and is named as in "MATR-CV, half gap".
"""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from matr.experiments.config.errors import BadKey, ConfigError, dotted
from matr.experiments.config.schema import BuiltInMeasure, Section
from matr.experiments.config.validation import validated
from matr.experiments.config.yaml_files import File

# A number of clusters (`r`) has to match exactly.
DEFAULT_EQUIVALENCE_MARGINS: dict[BuiltInMeasure, float] = {
    "nmi": 0.05,
    "ami": 0.05,
    "recovered": 0.15,
    "r": 0,
}


class Entry(Section):
    """What values and claims have in common.

    `artefact` is the paper's table or figure, and `experiments` are the studies that reproduce it.
    """

    artefact: str
    experiments: list[str]
    section: str = ""  # of the paper
    data: Literal["simulated", "real"] = "simulated"


class Values(Entry):
    """The numbers in one table of the paper, or in one passage of its text."""

    measure: BuiltInMeasure
    values: dict[str, dict[str, float | list[float]]]  # setting → method → a value or a range
    runs: int | None = Field(default=None, ge=1)  # the number of runs behind each published proportion
    inferred: list[str] = []  # methods whose values we infer from a sentence, as no number is printed
    notes: dict[str, str] = {}  # "setting, method" → a remark
    impossible: list[str] = []  # "setting, method" for values that the method as described cannot give
    variant_experiments: list[str] = []  # the studies that run variants of these methods

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        cells = {f"{setting}, {method}" for setting, values in self.values.items() for method in values}
        methods = {method for values in self.values.values() for method in values}
        if unknown := (set(self.impossible) - cells) | (set(self.inferred) - methods):
            raise ValueError(f"{min(unknown)!r} is not among the `values`")
        return self


class Claim(Entry):
    """A statement of the paper about its results. `text` is our summary, and `quote` has its own words."""

    text: str
    quote: str = ""
    # lead:   `method` exceeds each baseline in `over` by at least `at_least`
    # beats:  `method` exceeds each baseline by strictly more than `at_least`
    # tie:    `method` and each baseline do not differ
    # level:  the measure of `method` is at least `at_least`
    # spread: the range of the measure over the study's methods is at least `at_least`
    kind: Literal["lead", "beats", "tie", "level", "spread"] = "lead"
    measure: BuiltInMeasure = "nmi"
    settings: list[str] = []  # where the claim applies; empty for all settings
    method: str = ""
    over: list[str] = []  # the baselines that `method` is compared with
    at_least: float = 0


class PostHoc(Section):
    """The results that depend on an interpretation of the paper that we chose after seeing its numbers."""

    artefacts: list[str]  # the paper's tables and figures
    methods: list[str] | None = None  # None: all
    settings: list[str] | None = None


class Published(Section):
    """The whole file."""

    # The difference threshold: our result differs if its whole interval is further than this from theirs.
    slack: dict[BuiltInMeasure, float]
    # The equivalence margin: otherwise, our result agrees if its whole interval is within this of theirs.
    matters: dict[BuiltInMeasure, float] = DEFAULT_EQUIVALENCE_MARGINS
    own_methods: list[str] = ["MATR", "MATR-CV"]  # those that the paper proposes; the others are baselines
    also_shown: dict[str, str]  # a method → its variant that is listed beside it
    post_hoc: dict[str, list[PostHoc]] = {}  # by the interpretation's name in docs/explanation/readings.md
    values: list[Values]
    claims: list[Claim]

    def tolerances(self, measure: BuiltInMeasure) -> tuple[float, float]:
        """Return the difference threshold and the equivalence margin for `measure`."""
        return self.slack.get(measure, 0), self.matters.get(measure, 0)

    def post_hoc_interpretations(self, artefact: str, methods: list[str], settings: list[str]) -> list[str]:
        """Return the names of the post hoc interpretations that affect any of these methods and settings.

        An empty list of methods or settings stands for all of them.
        """

        def overlap(marked: list[str] | None, asked: list[str]) -> bool:
            return marked is None or not asked or bool(set(marked) & set(asked))

        def applies(affected: PostHoc) -> bool:
            return (
                artefact in affected.artefacts
                and overlap(affected.methods, methods)
                and overlap(affected.settings, settings)
            )

        return [name for name, affected in self.post_hoc.items() if any(map(applies, affected))]


def load_published(file: File) -> dict[str, Any]:
    """Validate the file, and return its content with the defaults filled in."""
    try:
        return validated(Published, file.read()).model_dump()
    except BadKey as error:
        raise ConfigError(f"{file.display_path}: {dotted(error.key)}: {error.problem}") from None
