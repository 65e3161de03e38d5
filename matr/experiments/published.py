"""The paper's numbers and claims, from configs/published.yaml."""

from pathlib import Path
from typing import Any, Literal

from omegaconf import OmegaConf
from pydantic import ValidationError

from matr.experiments.errors import ConfigError
from matr.experiments.schema import Measure, Section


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


def load_published(path: Path) -> dict[str, Any]:
    try:
        return Published.model_validate(OmegaConf.to_container(OmegaConf.load(path))).model_dump()
    except ValidationError as failure:
        error = failure.errors()[0]
        raise ConfigError(
            f"configs/{path.name}: {'.'.join(map(str, error['loc']))}: {error['msg']}"
        ) from None
