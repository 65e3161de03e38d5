"""What a run is asked for, by Snakemake's ``--config``."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matr.experiments.config.errors import ConfigError, suggest

OPTIONS = ("preset", "experiments", "overrides", "configs", "home")


@dataclass(frozen=True)
class Options:
    preset: str
    experiments: list[str]
    overrides: str
    configs: Path | None  # the user's own folder, laid over ours
    home: Path  # where the user's relative paths start

    @property
    def module_folders(self) -> list[Path]:
        return [self.home, *([self.configs.parent, self.configs] if self.configs else [])]


def read_options(config: dict[str, Any], typed_entries: list[str]) -> Options:
    """`typed_entries` are the KEY=VALUE of the command line, before Snakemake parsed them."""
    for option in config:
        if option not in OPTIONS:
            raise ConfigError(f"--config {option}: unknown option; {suggest(option, OPTIONS)}")
    # Snakemake reads each value as YAML, which turns "data={n: 5}" into a mapping, and 2024_01 into a number.
    overrides = _typed("overrides", typed_entries) or config.get("overrides") or ""
    names = config.get("experiments") or []
    if isinstance(names, int | float):
        names = _typed("experiments", typed_entries) or [names]
    if not isinstance(names, list):
        names = str(names).replace(",", " ").split()
    configs = Path(str(config["configs"])).resolve() if config.get("configs") else None
    if configs and not configs.is_dir():
        raise ConfigError(f"configs: {config['configs']} is not a folder")
    return Options(
        preset=str(config.get("preset", "paper")),
        experiments=list(map(str, names)),
        overrides=" ".join(overrides) if isinstance(overrides, list) else str(overrides),
        configs=configs,
        home=Path(str(config.get("home", "."))),
    )


def _typed(option: str, entries: list[str]) -> list[str]:
    return [entry.removeprefix(f"{option}=") for entry in entries if entry.startswith(f"{option}=")]
