"""Timing this checkout against an earlier commit, on a machine whose speed drifts. Not for Windows."""

import compileall
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "55ef8a7"  # version 0.1.0
OWN_SCHEDULER = "ee80959"  # the last commit that ran many jobs in each process, outside Snakemake's view


@dataclass
class Contender:
    checkout: Path
    command: list[str]
    turn_seconds: float  # best in proportion to the work, so that all end together
    log: Path
    cpu_seconds: float = 0.0
    clock_seconds: float = 0.0


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for checkout in folder, ROOT:
            compileall.compile_dir(Path(checkout, "matr"), quiet=1)
        yield Path(folder)


def take_turns(contenders: list[Contender]) -> None:
    """Run each to its end. One runs while the others are stopped, so all meet the same machine, alone."""
    running: dict[int, Contender] = {}
    try:
        for contender in contenders:
            running[_start_stopped(contender)] = contender
        while running:
            for group, contender in list(running.items()):
                if (status := _one_turn(group, contender)) is not None:
                    del running[group]
                    if status:
                        raise SystemExit(f"{contender.checkout} failed:\n{contender.log.read_text()[-2000:]}")
    finally:
        for group in running:
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)


def _start_stopped(contender: Contender) -> int:
    environment = os.environ | {"PYTHONPATH": str(contender.checkout)}
    log = (os.POSIX_SPAWN_OPEN, 1, str(contender.log), os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
    command, outputs = contender.command, [log, (os.POSIX_SPAWN_DUP2, 1, 2)]
    group = os.posix_spawn(command[0], command, environment, file_actions=outputs, setsid=True)
    os.killpg(group, signal.SIGSTOP)
    return group


def _one_turn(group: int, contender: Contender) -> int | None:
    """The exit status, if the process ended in this turn."""
    start, ended = time.perf_counter(), 0
    os.killpg(group, signal.SIGCONT)
    while not ended and time.perf_counter() - start < contender.turn_seconds:
        time.sleep(0.05)
        ended, status, usage = os.wait4(group, os.WNOHANG)
    contender.clock_seconds += time.perf_counter() - start
    if not ended:
        os.killpg(group, signal.SIGSTOP)
        return None
    contender.cpu_seconds = usage.ru_utime + usage.ru_stime
    return status
