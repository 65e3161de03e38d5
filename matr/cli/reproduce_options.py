"""Translating the options of `matr reproduce` into a command line for Snakemake.

`args` are the parsed options of `matr reproduce`, and `options` are the words after ``--``.
"""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import yaml

import matr

PACKAGE = Path(matr.__file__).parent
# A wheel carries its own copy of the workflow; a checkout has it beside the package.
WORKFLOW = PACKAGE / "_pipeline" if (PACKAGE / "_pipeline").is_dir() else PACKAGE.parent
SLURM_PROFILES = ("profiles/slurm", "workflow/profiles/slurm")  # the second is a link, and was released


def snakemake_command(args: Namespace, options: list[str]) -> list[str]:
    for profile in SLURM_PROFILES:  # outside a checkout, these paths stand for the shipped profile
        if not Path(profile).exists():
            shipped = str(WORKFLOW / SLURM_PROFILES[0])
            options = [shipped if option == profile else option for option in _split_at_equals(options)]
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--directory", args.out]
    # --cores is left out on a cluster, where it would cap each job's threads at this machine's cores.
    if args.cores or not {"--profile", "--executor", "-e", "--jobs", "-j"} & set(_split_at_equals(options)):
        command.append(f"--cores={args.cores or 'all'}")
    if args.dry_run:
        command.append("--dry-run")
    # Snakemake keeps only the last --config, so all entries are merged into one.
    others, _ = _extract(options, "--config", "-C")
    return [*command, *others, "--config", *config_entries(args, options)]


def config_entries(args: Namespace, options: list[str]) -> list[str]:
    """Return the KEY=VALUE entries for --config: the user's, and those for --preset and the like."""
    _, entries = _extract(options, "--config", "-C")
    for key in ("preset", "experiments", "configs"):
        if any(entry.startswith(f"{key}=") for entry in entries):
            raise ValueError(f"give --{key} to matr reproduce itself, before the --")
    entries.append(f"preset={preset_of(args, options)}")
    if args.experiments:
        entries.append(f"experiments={','.join(args.experiments)}")
    if args.configs:
        entries += [f"configs={Path(args.configs).resolve()}", f"home={Path.cwd()}"]
    return entries


def preset_of(args: Namespace, options: list[str]) -> str:
    """Return the name of the preset, the config that selects the studies to run.

    As in Snakemake, the command line takes precedence over a --configfile.
    """
    return args.preset if args.preset_is_given else str(config_in_files(options).get("preset") or args.preset)


def config_in_files(options: list[str]) -> dict[str, Any]:
    """Return the merged contents of the files given with --configfile."""
    config: dict[str, Any] = {}
    for name in _extract(options, "--configfile", "--configfiles")[1]:
        try:
            config |= yaml.load(Path(name).read_bytes(), yaml.BaseLoader) or {}  # keeps 2024_01 as text
        except (yaml.YAMLError, TypeError, ValueError):
            raise ValueError(f"--configfile: {name} is not a YAML mapping of keys to values") from None
    return config


def _extract(options: list[str], *flags: str) -> tuple[list[str], list[str]]:
    """Separate `flags` from `options`. Return the remaining options, and the values of the flags."""
    others: list[str] = []
    values: list[str] = []
    follows_flag = False
    for option in _split_at_equals(options):
        if option in flags:
            follows_flag = True
        else:
            follows_flag = follows_flag and not option.startswith("-")
            (values if follows_flag else others).append(option)
    return others, values


def _split_at_equals(options: list[str]) -> list[str]:
    """Rewrite ``--flag=value`` as two words, for the flags that this module reads."""
    flags = ("--config=", "--configfile=", "--configfiles=", "--profile=", "--executor=")
    return [
        word
        for option in options
        for word in (option.split("=", 1) if option.startswith(flags) else [option])
    ]
