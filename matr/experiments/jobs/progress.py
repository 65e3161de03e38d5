"""Telling how far a run is. Counting the checkpoints works on a cluster too."""

import os
import threading
import time
from collections.abc import Callable

from matr.experiments.jobs.parts import Part
from matr.experiments.messages import LIVE, say


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def progress_line(done: list[tuple[Part, int]], elapsed: float) -> str:
    """`done` has each part's finished runs. The time left assumes that the rest goes as those did."""
    finished, total = sum(n for _, n in done), sum(part.n_runs for part, _ in done)
    line = f"{finished:,} of {total:,} runs done"
    if finished == total:
        return f"{line}; making the tables and figures"
    spent = sum(part.seconds * n / part.n_runs for part, n in done)
    left = sum(part.seconds for part, _ in done) - spent
    return f"{line}, about {duration(elapsed * left / spent)} left" if spent else line


def show_progress(count: Callable[[], list[tuple[Part, int]]]) -> None:
    """Print a line now and then, until all runs are done or the process ends."""

    def watch(started: float) -> None:
        line, elapsed = "", 0.0
        while "making" not in line:
            # The pause grows, so that a long run neither fills a log nor keeps a file server busy.
            time.sleep(
                min(max(1, elapsed / 60), 30) if os.environ.get(LIVE) else min(max(10, elapsed / 5), 600)
            )
            elapsed = time.monotonic() - started
            say(line := progress_line(count(), elapsed))

    threading.Thread(target=watch, args=[time.monotonic()], daemon=True).start()
