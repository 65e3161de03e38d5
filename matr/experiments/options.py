"""What a run is asked for, by Snakemake's ``--config``. Other keys are the user's own."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from matr.experiments.config.errors import ConfigError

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

    def config_folders(self, shipped: Path) -> list[Path]:
        return [self.configs, shipped] if self.configs else [shipped]


def read_options(config: dict[str, Any], typed_entries: list[str]) -> Options:
    """`typed_entries` are the KEY=VALUE of the command line, before Snakemake parsed them."""
    for key in config:
        if key not in OPTIONS and (near := get_close_matches(str(key), OPTIONS, n=1, cutoff=0.8)):
            problem = "unknown option, and too like one of matr's to be a key of your own"
            raise ConfigError(f"--config {key}: {problem}; did you mean {near[0]!r}?")

    def text(option: str, default: str = "") -> str:
        # Snakemake parses each value, which turns "data={n: 5}" into a mapping, and 2024_01 into 202401.
        value = config.get(option)
        typed = [
            entry.removeprefix(f"{option}=") for entry in typed_entries if entry.startswith(f"{option}=")
        ]
        if option in config and typed and (option == "overrides" or isinstance(value, int | float)):
            value = typed if option == "overrides" else typed[-1]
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
    )
