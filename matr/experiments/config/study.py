"""A checked study: its settings, each with its own resolved data and methods."""

import math
from dataclasses import dataclass
from typing import Any

from matr.experiments.calls import Call
from matr.experiments.config.errors import Key
from matr.experiments.config.schema import Experiment, Method

LABEL = "label"  # in an entry of `settings`, its name in tables and figures


@dataclass(frozen=True)
class Setting:
    name: str
    parts: tuple[str, ...]  # of the name: one for each axis
    values: dict[str, Any]  # by varied key
    origins: dict[Key, Key]  # for each value that it sets in the study, the key that lists it
    data: Call
    methods: dict[str, Method]


@dataclass(frozen=True)
class Study:
    name: str
    experiment: Experiment  # as resolved at the first setting
    axes: list[list[str]]  # keys that vary together: those of `settings`, then each of `sweep`
    settings: list[Setting]
    ancestors: list[str]
    own: dict[str, Any]  # what its own file says

    @property
    def key(self) -> Key:
        return "experiments", self.name

    @property
    def title(self) -> str:
        return self.experiment.title or self.name

    @property
    def varied(self) -> list[str]:
        return [key for axis in self.axes for key in axis]

    @property
    def labels(self) -> list[str]:
        labels = (method.label for setting in self.settings for method in setting.methods.values())
        return list(dict.fromkeys(labels))

    def only_key(self, axis: int) -> str | None:
        """The key that names the settings along `axis`; None if they have labels or several keys."""
        keys = self.axes[axis]
        if len(keys) == 1 and all(setting.parts[axis].startswith(f"{keys[0]}=") for setting in self.settings):
            return keys[0]
        return None


def show(value: object) -> str:
    """A value in a setting's name."""
    return f"{value:.10g}" if isinstance(value, float) else str(value).replace(", ", " ")


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def origin(key: Key, origins: dict[Key, Key]) -> Key:
    """Where a study writes the value that one of its settings has at `key`."""
    for target, source in origins.items():
        if key[: len(target)] == target:
            return source
    for target, source in origins.items():
        if len(key) > 3 and target[: len(key)] == key and key[2:-1] != ("methods",):
            return source  # a misspelling in the middle of a dotted key
    return key
