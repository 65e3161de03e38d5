"""A study (one experiment config) after its sweep has been expanded.

A study varies keys of its data or methods, such as "n", in two ways. The YAML key `sweep` lists values for
single keys, and the YAML key `settings` lists explicit combinations of keys that must vary together.

Each key under `sweep` is one *axis*, and the whole `settings` list is one more. A `Setting` is one point of
the resulting grid: one *choice* from each axis.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matr.experiments.calls import Call
from matr.experiments.config.errors import BadKey, KeyPath
from matr.experiments.config.schema import Experiment, Method, View

# An entry of the `settings` list can have this key, which gives it a name for tables and figures.
ENTRY_NAME_KEY = "label"


@dataclass(frozen=True)
class Setting:
    """One combination of a study's swept values, with the data and methods resolved for it."""

    name: str  # such as "n=100; rho=0.5"
    choices: tuple[str, ...]  # the name of its choice on each axis, such as ("n=100", "rho=0.5")
    values: dict[str, Any]  # the value of each varied key
    # Maps the path of each value that this setting writes into the config to the path under `sweep` or
    # `settings` that the value came from, for error messages.
    origins: dict[KeyPath, KeyPath]
    data: Call  # the `_target_` that generates the data, with its arguments
    methods: dict[str, Method]


@dataclass(frozen=True)
class Study:
    """A checked study, with a `Setting` for each point of its grid."""

    name: str
    experiment: Experiment  # the study's config, as resolved at the first setting
    axes: list[list[str]]  # the varied keys of each axis; the axis of the `settings` list comes first
    settings: list[Setting]
    ancestors: list[str]  # the studies that it inherits from
    own_file: dict[str, Any]  # the content of its own file, without what it inherits

    @property
    def key_path(self) -> KeyPath:
        """Where the study lies in the composed config."""
        return "experiments", self.name

    @property
    def title(self) -> str:
        return self.experiment.title or self.name

    @property
    def varied_keys(self) -> list[str]:
        return [key for axis in self.axes for key in axis]

    @property
    def method_labels(self) -> list[str]:
        """The names under which the study's methods appear in tables and figures."""
        labels = (method.label for setting in self.settings for method in setting.methods.values())
        return list(dict.fromkeys(labels))

    def only_key(self, axis: int) -> str | None:
        """Return KEY if the axis varies only that key and its choices are named "KEY=VALUE", else None."""
        keys = self.axes[axis]
        names = [setting.choices[axis] for setting in self.settings]
        if len(keys) == 1 and all(name.startswith(f"{keys[0]}=") for name in names):
            return keys[0]
        return None


def shared_option(kind: str, name: str, studies: Sequence[tuple[Study, View]], option: str) -> Any:
    """Return the value of an option that applies to a whole table or figure, and reject conflicting values.

    `measure` and `statistic` come from the first study. Any other option comes from the first that states it.
    """
    stating = [(study, view) for study, view in studies if option in view.model_fields_set]
    deciding, view = stating[0] if stating and option not in ("measure", "statistic") else studies[0]
    value = getattr(view, option)
    for study, other in stating:
        if getattr(other, option) != value:
            raise BadKey(
                (*study.key_path, f"{kind}s", name, type(view).model_fields[option].alias or option),
                f"is {getattr(other, option)}, but {deciding.name} shares this {kind} and has {value}; give "
                f"the {kind} another name ({name}: null drops an inherited one)",
            )
    return value


def format_value(value: object) -> str:
    """Return a value as it is written in a setting's name."""
    return f"{value:.10g}" if isinstance(value, float) else str(value).replace(", ", " ")


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def origin(path: KeyPath, origins: dict[KeyPath, KeyPath]) -> KeyPath:
    """Return the path under `sweep` or `settings` that supplied the value at `path`, or else `path` itself.

    `origins` is `Setting.origins`. Paths have the form ("experiments", STUDY, "data" or "methods", …).
    """
    for target, source in origins.items():
        if path[: len(target)] == target:
            return source
    # A misspelling in the middle of a dotted key is reported at a prefix of that key's path.
    is_inside_data_or_method = len(path) > 3 and path[2:-1] != ("methods",)
    for target, source in origins.items():
        if is_inside_data_or_method and target[: len(path)] == path:
            return source
    return path
