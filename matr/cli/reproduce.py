"""`matr reproduce`: the pipeline, wherever the package is installed."""

import os
import re
import signal
import subprocess
import sys
from argparse import Namespace
from collections import deque
from pathlib import Path

from matr.cli.reproduce_options import WORKFLOW, config_entries, config_in_files, preset_of, snakemake_command
from matr.experiments.messages import LIVE, PAGE_IS_IN, say

MOST_FAILURES = 10  # one bug can fail every job

_OURS = re.compile(r"(matr|warning|error|failed): (.*)")
_PROGRESS = re.compile(r"[\d,]+ of [\d,]+ runs done")


def reproduce(args: Namespace, options: list[str]) -> int:
    """`options` are for Snakemake."""
    if args.configs and not Path(args.configs).is_dir():
        raise ValueError(f"--configs: {args.configs} is not a folder")
    if args.experiments and not "".join(args.experiments).strip(", "):
        raise ValueError("--experiments names no study")
    if args.show_config:
        _show_config(args, options)
        return 0
    command = snakemake_command(args, options)
    Path(args.out).mkdir(parents=True, exist_ok=True)
    results, figures = (Path(args.out, kind, preset_of(args, options)) for kind in ("results", "figures"))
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
    elif status == 0 and (output.pages or (args.verbose and (results / "index.html").exists())):
        print(f"Wrote {results}" + (f" and {figures}." if figures.exists() else "."))
        for page in output.pages or [f"results/{results.name}/index.html"]:
            print(f"Open {Path(args.out, page)} to see it all.")
    return status


def _streams(args: Namespace) -> tuple[int | None, int | None]:
    """Snakemake's standard output is left to options such as --summary, but a dry run logs there."""
    if args.verbose:
        return None, None
    return (subprocess.PIPE, subprocess.STDOUT) if args.dry_run else (None, subprocess.PIPE)


def _show_config(args: Namespace, options: list[str]) -> None:
    from matr.experiments.config.errors import ConfigError
    from matr.experiments.config.load import LoadedConfig
    from matr.experiments.options import read_options

    entries = config_entries(args, options)
    config = config_in_files(options) | {key: value for key, _, value in (e.partition("=") for e in entries)}
    try:
        asked = read_options(config, entries)
        folders = asked.config_folders(WORKFLOW / "configs")
        loaded = LoadedConfig(folders, asked.preset, asked.overrides, asked.experiments)
    except ConfigError as error:
        raise ValueError(str(error)) from None
    for warning in loaded.warnings + loaded.skipped:
        say(warning, "warning")
    print(loaded.as_yaml(), end="")


class _Output:
    """Shows matr's own lines. Snakemake's are kept back, unless nothing else explains a failure."""

    def __init__(self, live: bool) -> None:
        self.live = live
        self.kept: deque[str] = deque(maxlen=20)
        self.failures = 0
        self.explained = False
        self.pages: list[str] = []
        self.open_line = 0  # the length of a progress line that the next will replace

    def take(self, line: str) -> None:
        ours = _OURS.match(line)
        if not ours:
            if line:
                self.kept.append(line)
            return
        kind, message = ours.groups()
        if message.startswith(PAGE_IS_IN):  # its path starts at --out, so the command names it anew
            self.pages.append(message.removeprefix(PAGE_IS_IN))
            return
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
