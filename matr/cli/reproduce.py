"""`matr reproduce`, which runs the Snakemake workflow from a checkout or from an installed package.

Snakemake runs in a subprocess. Unless --verbose is given, its output is filtered down to matr's own messages.
"""

import os
import re
import signal
import subprocess
import sys
from argparse import Namespace
from collections import deque
from pathlib import Path

from matr.cli.reproduce_options import WORKFLOW, config_entries, config_in_files, preset_of, snakemake_command
from matr.experiments.messages import LIVE_PROGRESS_VARIABLE, RESULTS_PAGE_PREFIX, say
from matr.experiments.options import is_dry_run, read_options

MAX_FAILURES_SHOWN = 10  # one bug can make every job fail

_MATR_MESSAGE = re.compile(r"(matr|warning|error|failed): (.*)")
_PROGRESS = re.compile(r"[\d,]+ of [\d,]+ runs done")


def reproduce(args: Namespace, options: list[str]) -> int:
    """Run the workflow, and return the exit status. `options` are passed on to Snakemake."""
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
    live = sys.stderr.isatty() and not args.verbose  # whether to update the progress line in place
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
        env=_environment(Path(args.out)) | {LIVE_PROGRESS_VARIABLE: "1" if live else ""},
        encoding="utf-8",
        errors="replace",
    ) as process:
        # After a signal, keep waiting for Snakemake, which needs time to cancel its jobs.
        handlers = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            output = _OutputFilter(live)
            for line in process.stdout or process.stderr or ():
                output.add_line(line.rstrip())
            status = process.wait()
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
    output.close(failed=status != 0 and not signals)
    if signals:
        print("Stopped. Run the same command again to resume.", file=sys.stderr)
        return 128 + signals[0]
    is_dry = args.dry_run or is_dry_run(options)
    if status == 0 and is_dry:
        print("This was a dry run: the configs are valid, and nothing was computed.")
    elif status == 0 and (output.pages or (args.verbose and (results / "index.html").exists())):
        print(f"Wrote {results}" + (f" and {figures}." if figures.exists() else "."))
        for page in output.pages or [f"results/{results.name}/index.html"]:
            print(f"Open {Path(args.out, page)} to see it all.")
    return status


def _environment(out: Path) -> dict[str, str]:
    """Snakemake and matplotlib write below the home folder, which can be read-only on a cluster."""
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    cache = Path(environment.get("XDG_CACHE_HOME") or "~/.cache").expanduser().absolute()
    existing = next(path for path in [cache, *cache.parents] if path.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        environment["XDG_CACHE_HOME"] = str(out.resolve() / ".snakemake/cache")
        environment.setdefault("MPLCONFIGDIR", environment["XDG_CACHE_HOME"])
    return environment


def _streams(args: Namespace) -> tuple[int | None, int | None]:
    """Return where Snakemake's standard output and standard error go: None, or a pipe to be filtered.

    Standard output normally reaches the user, since options such as --summary print there. A dry run writes
    its log there, so it is filtered too.
    """
    if args.verbose:
        return None, None
    return (subprocess.PIPE, subprocess.STDOUT) if args.dry_run else (None, subprocess.PIPE)


def _show_config(args: Namespace, options: list[str]) -> None:
    """Print the composed YAML of the selected studies."""
    from matr.experiments.config.errors import ConfigError
    from matr.experiments.config.load import LoadedConfig

    entries = config_entries(args, options)
    given = {key: value for key, _, value in (entry.partition("=") for entry in entries)}
    config = config_in_files(options) | given
    try:
        requested = read_options(config, entries)
        folders = requested.config_folders(WORKFLOW / "configs")
        loaded = LoadedConfig(folders, requested.preset, requested.overrides, requested.experiments)
    except ConfigError as error:
        raise ValueError(str(error)) from None
    for warning in loaded.warnings + loaded.skipped:
        say(warning, "warning")
    print(loaded.as_yaml(), end="")


class _OutputFilter:
    """Shows matr's own messages, and hides Snakemake's unless nothing else explains a failure.

    With `live`, each progress line overwrites the previous one.
    """

    def __init__(self, live: bool) -> None:
        self.live = live
        self.hidden_lines: deque[str] = deque(maxlen=20)
        self.n_failures = 0
        self.has_shown_error = False
        self.pages: list[str] = []  # the paths of the HTML pages of results
        self.temporary_length = 0  # of the progress line that the next line will overwrite

    def add_line(self, line: str) -> None:
        """Show or hide one line of Snakemake's output."""
        match = _MATR_MESSAGE.match(line)
        if not match:
            if line:
                self.hidden_lines.append(line)
            return
        kind, message = match.groups()
        if message.startswith(RESULTS_PAGE_PREFIX):  # printed at the end, with --out before the path
            self.pages.append(message.removeprefix(RESULTS_PAGE_PREFIX))
            return
        self.has_shown_error |= kind in ("error", "failed")
        self.n_failures += kind == "failed"
        if kind != "failed" or self.n_failures <= MAX_FAILURES_SHOWN:
            is_progress = bool(_PROGRESS.match(message))
            self._print(message if kind == "matr" else line, temporary=self.live and is_progress)

    def close(self, failed: bool) -> None:
        """Print what is left to report once Snakemake has ended."""
        if self.n_failures > MAX_FAILURES_SHOWN:
            self._print(f"{self.n_failures - MAX_FAILURES_SHOWN} more jobs failed; --verbose shows all")
        if failed and not self.has_shown_error and self.hidden_lines:
            heading = "Snakemake stopped. Its last lines (--verbose shows all):"
            self._print("\n".join([heading, *self.hidden_lines]))
        if self.temporary_length:
            print(file=sys.stderr)

    def _print(self, text: str, temporary: bool = False) -> None:
        """Print a line. If it is `temporary`, the next line overwrites it."""
        start = "\r" if self.temporary_length else ""
        end = "" if temporary else "\n"
        print(start + text.ljust(self.temporary_length), end=end, file=sys.stderr, flush=True)
        self.temporary_length = len(text) if temporary else 0
