"""The paper's numbers and claims, from configs/published.yaml."""

from typing import Any, Literal

from matr.experiments.config.errors import BadKey, ConfigError, dotted
from matr.experiments.config.files import File
from matr.experiments.config.schema import Measure, Section
from matr.experiments.config.validation import validated


class Values(Section):
    artefact: str
    experiments: list[str]
    measure: Measure
    values: dict[str, dict[str, float | list[float]]]  # setting → method → a value or a range
    notes: dict[str, str] = {}


class Claim(Section):
    artefact: str
    text: str
    experiments: list[str]
    kind: Literal["lead", "spread"] = "lead"
    measure: Measure = "nmi"
    settings: list[str] = []
    method: str = ""
    over: list[str] = []
    at_least: float


class Published(Section):
    slack: dict[Measure, float]
    also_shown: dict[str, str]
    values: list[Values]
    claims: list[Claim]


def load_published(file: File) -> dict[str, Any]:
    try:
        return validated(Published, file.read()).model_dump()
    except BadKey as error:
        raise ConfigError(f"{file.shown}: {dotted(error.key)}: {error.problem}") from None
