"""Reading the options that the user passes to the workflow.

matr reads the keys in OPTIONS from Snakemake's ``--config``. Other keys are left to the user's own rules.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from matr.experiments.config.errors import ConfigError

OPTIONS = ("preset", "experiments", "overrides", "configs", "home", "retry_failed")
# -n can be joined to other short flags, as in -np or -Fn. Only flags that take no value can precede it.
_DRY_RUN_FLAG = re.compile(r"--dry-?run|-[fFklptDS]*n\w*")


@dataclass(frozen=True)
class Options:
    """What one command asks for."""

    preset: str  # a file of configs/preset/, which selects studies and can change their values
    experiments: list[str]  # the names of the studies to run, or empty to let the preset select them
    overrides: str  # Hydra's overrides, separated by spaces
    configs: Path | None  # the user's config folder, which takes precedence over the shipped one
    home: Path  # where the user's relative paths start
    retry_failed: bool = False  # whether to compute the runs again that were recorded as failed

    @property
    def module_folders(self) -> list[Path]:
        """The folders in which the user's Python modules are looked up."""
        return [self.home, *([self.configs.parent, self.configs] if self.configs else [])]

    def config_folders(self, shipped: Path) -> list[Path]:
        """Return the config folders, the one that takes precedence first."""
        return [self.configs, shipped] if self.configs else [shipped]


def read_options(config: dict[str, Any], raw_entries: list[str]) -> Options:
    """Return the options in Snakemake's `config`.

    `raw_entries` are the KEY=VALUE strings of the command line, before Snakemake parsed them.
    """
    for key in config:
        if key not in OPTIONS and (near := get_close_matches(str(key), OPTIONS, n=1, cutoff=0.8)):
            problem = "unknown option, which looks like a misspelling of one of matr's"
            raise ConfigError(f"--config {key}: {problem}; did you mean {near[0]!r}?")

    def text(option: str, default: str = "") -> str:
        # Snakemake parses each value, which turns "data={n: 5}" into a mapping, and 2024_01 into 202401.
        value = config.get(option)
        raw = [entry.removeprefix(f"{option}=") for entry in raw_entries if entry.startswith(f"{option}=")]
        if option in config and raw and (option == "overrides" or isinstance(value, int | float)):
            value = raw if option == "overrides" else raw[-1]
        return " ".join(map(str, value)) if isinstance(value, list) else str(value or default)

    configs = Path(text("configs")).resolve() if text("configs") else None
    if configs and not configs.is_dir():
        raise ConfigError(f"configs: {text('configs')} is not a folder")
    return Options(
        preset=text("preset", "paper"),
        experiments=text("experiments").replace(",", " ").split(),
        overrides=text("overrides"),
        configs=configs,
        home=Path(text("home", ".")),
        retry_failed=text("retry_failed").lower() in ("true", "yes", "1"),
    )


def is_dry_run(arguments: Iterable[str]) -> bool:
    """Whether these command-line arguments ask Snakemake for a dry run."""
    return any(map(_DRY_RUN_FLAG.fullmatch, arguments))
