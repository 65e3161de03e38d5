"""`matr reproduce`: the pipeline, wherever the package is installed."""

import os
import re
import signal
import subprocess
import sys
from argparse import Namespace
from collections import deque
from pathlib import Path

import matr
from matr.experiments.messages import LIVE

PACKAGE = Path(matr.__file__).parent
# A wheel carries its own copy of the workflow; a checkout has it beside the package.
WORKFLOW = PACKAGE / "_pipeline" if (PACKAGE / "_pipeline").is_dir() else PACKAGE.parent
SLURM_PROFILE = "workflow/profiles/slurm"
MOST_FAILURES = 10  # one bug can fail every job

_OURS = re.compile(r"(matr|warning|error|failed): (.*)")
_PROGRESS = re.compile(r"[\d,]+ of [\d,]+ runs done")


def reproduce(args: Namespace, options: list[str]) -> int:
    """`options` are for Snakemake."""
    if args.configs and not Path(args.configs).is_dir():
        raise ValueError(f"--configs: {args.configs} is not a folder")
    if args.experiments and not "".join(args.experiments).strip(", "):
        raise ValueError("--experiments names no study")
    command = snakemake_command(args, options)
    Path(args.out).mkdir(parents=True, exist_ok=True)
    results, figures = (Path(args.out, kind, args.preset) for kind in ("results", "figures"))
    live = sys.stderr.isatty() and not args.verbose
    stdout, stderr = _streams(args)
    signals: list[int] = []

    def on_signal(number: int, _: object) -> None:
        signals.append(number)
        if number == signal.SIGTERM:  # Ctrl-C reaches Snakemake by itself
            process.terminate()

    with subprocess.Popen(
        command,
        stdout=stdout,
        stderr=stderr,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", LIVE: "1" if live else ""},
        encoding="utf-8",
        errors="replace",
    ) as process:
        # Snakemake needs time to cancel its jobs, so it is waited for.
        handlers = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            output = _Output(live)
            for line in process.stdout or process.stderr or ():
                output.take(line.rstrip())
            status = process.wait()
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
    output.close(failed=status != 0 and not signals)
    if signals:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        return 128 + signals[0]
    is_dry = args.dry_run or any(re.fullmatch(r"--dry-?run|-[pfFk]*n[pfFkq]*", option) for option in options)
    if status == 0 and is_dry:
        print("This was a dry run: the configs are valid, and nothing was computed.")
    elif status == 0 and (results / "runs.csv").exists():
        print(f"Wrote {results}" + (f" and {figures}." if figures.exists() else "."))
    return status


def _streams(args: Namespace) -> tuple[int | None, int | None]:
    """Snakemake's standard output is left to options such as --summary, but a dry run logs there."""
    if args.verbose:
        return None, None
    return (subprocess.PIPE, subprocess.STDOUT) if args.dry_run else (None, subprocess.PIPE)


def snakemake_command(args: Namespace, options: list[str]) -> list[str]:
    options = [part for option in options for part in _split_at_equals(option)]
    if not Path(SLURM_PROFILE).exists():
        options = [str(WORKFLOW / option) if option == SLURM_PROFILE else option for option in options]
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--directory", args.out]
    # On a cluster, this machine's cores would limit each job's threads.
    if args.cores or not {"--profile", "--executor", "-e", "--jobs", "-j"} & set(options):
        command.append(f"--cores={args.cores or 'all'}")
    if args.dry_run:
        command.append("--dry-run")

    options, config = _take_config(options)
    for own in ("preset", "experiments", "configs"):
        if any(entry.startswith(f"{own}=") for entry in config):
            raise ValueError(f"give --{own} to matr reproduce itself, before the --")
    config.append(f"preset={args.preset}")
    if args.experiments:
        config.append(f"experiments={','.join(args.experiments)}")
    if args.configs:
        config += [f"configs={Path(args.configs).resolve()}", f"home={Path.cwd()}"]
    return [*command, *options, "--config", *config]


def _take_config(options: list[str]) -> tuple[list[str], list[str]]:
    """The other options, and the entries of each --config: of several, Snakemake would keep the last."""
    others: list[str] = []
    entries: list[str] = []
    inside = False
    for option in options:
        if option in ("--config", "-C"):
            inside = True
        else:
            inside = inside and not option.startswith("-")
            (entries if inside else others).append(option)
    return others, entries


def _split_at_equals(option: str) -> list[str]:
    return option.split("=", 1) if option.startswith(("--config=", "--profile=", "--executor=")) else [option]


class _Output:
    """Shows matr's own lines. Snakemake's are kept back, unless nothing else explains a failure."""

    def __init__(self, live: bool) -> None:
        self.live = live
        self.kept: deque[str] = deque(maxlen=20)
        self.failures = 0
        self.explained = False
        self.open_line = 0  # the length of a progress line that the next will replace

    def take(self, line: str) -> None:
        ours = _OURS.match(line)
        if not ours:
            if line:
                self.kept.append(line)
            return
        kind, message = ours.groups()
        self.explained |= kind in ("error", "failed")
        self.failures += kind == "failed"
        if kind != "failed" or self.failures <= MOST_FAILURES:
            self._show(
                message if kind == "matr" else line, passing=self.live and bool(_PROGRESS.match(message))
            )

    def close(self, failed: bool) -> None:
        if self.failures > MOST_FAILURES:
            self._show(f"{self.failures - MOST_FAILURES} more jobs failed; --verbose shows all")
        if failed and not self.explained and self.kept:
            self._show("\n".join(["Snakemake stopped. Its last lines (--verbose shows all):", *self.kept]))
        if self.open_line:
            print(file=sys.stderr)

    def _show(self, text: str, passing: bool = False) -> None:
        start = "\r" if self.open_line else ""
        print(start + text.ljust(self.open_line), end="" if passing else "\n", file=sys.stderr, flush=True)
        self.open_line = len(text) if passing else 0
