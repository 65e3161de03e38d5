"""From the options of `matr reproduce` to a command line for Snakemake."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import yaml

import matr

PACKAGE = Path(matr.__file__).parent
# A wheel carries its own copy of the workflow; a checkout has it beside the package.
WORKFLOW = PACKAGE / "_pipeline" if (PACKAGE / "_pipeline").is_dir() else PACKAGE.parent
SLURM_PROFILE = "workflow/profiles/slurm"


def snakemake_command(args: Namespace, options: list[str]) -> list[str]:
    if not Path(SLURM_PROFILE).exists():
        options = [str(WORKFLOW / o) if o == SLURM_PROFILE else o for o in _split_at_equals(options)]
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--directory", args.out]
    # On a cluster, this machine's cores would limit each job's threads.
    if args.cores or not {"--profile", "--executor", "-e", "--jobs", "-j"} & set(_split_at_equals(options)):
        command.append(f"--cores={args.cores or 'all'}")
    if args.dry_run:
        command.append("--dry-run")
    # Of several --config, Snakemake would keep the last.
    others, _ = _take(options, "--config", "-C")
    return [*command, *others, "--config", *config_entries(args, options)]


def config_entries(args: Namespace, options: list[str]) -> list[str]:
    """The KEY=VALUE of --config, with those that our own options stand for."""
    _, entries = _take(options, "--config", "-C")
    for own in ("preset", "experiments", "configs"):
        if any(entry.startswith(f"{own}=") for entry in entries):
            raise ValueError(f"give --{own} to matr reproduce itself, before the --")
    entries.append(f"preset={preset_of(args, options)}")
    if args.experiments:
        entries.append(f"experiments={','.join(args.experiments)}")
    if args.configs:
        entries += [f"configs={Path(args.configs).resolve()}", f"home={Path.cwd()}"]
    return entries


def preset_of(args: Namespace, options: list[str]) -> str:
    """As in Snakemake, the command line wins over a --configfile."""
    return args.preset if args.preset_is_given else str(config_in_files(options).get("preset") or args.preset)


def config_in_files(options: list[str]) -> dict[str, Any]:
    config: dict[str, Any] = {}
    for name in _take(options, "--configfile", "--configfiles")[1]:
        try:
            config |= yaml.load(Path(name).read_bytes(), yaml.BaseLoader) or {}  # keeps 2024_01 as text
        except (yaml.YAMLError, TypeError, ValueError):
            raise ValueError(f"--configfile: {name} is not a YAML mapping of keys to values") from None
    return config


def _take(options: list[str], *flags: str) -> tuple[list[str], list[str]]:
    """The other options, and the values of these flags."""
    others: list[str] = []
    values: list[str] = []
    inside = False
    for option in _split_at_equals(options):
        if option in flags:
            inside = True
        else:
            inside = inside and not option.startswith("-")
            (values if inside else others).append(option)
    return others, values


def _split_at_equals(options: list[str]) -> list[str]:
    flags = ("--config=", "--configfile=", "--configfiles=", "--profile=", "--executor=")
    return [
        part
        for option in options
        for part in (option.split("=", 1) if option.startswith(flags) else [option])
    ]
