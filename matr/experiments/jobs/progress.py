"""Telling how far a run is, from the files that its jobs store. That works on a cluster too."""

import os
import threading
import time
from pathlib import Path

from matr.experiments.jobs.batches import Work
from matr.experiments.jobs.store import Store
from matr.experiments.messages import LIVE, say


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


class Progress:
    def __init__(self, work: list[Work], folder: Path) -> None:
        self.work, self.folder = work, folder
        self.started = time.monotonic()
        self._stopped = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._watch, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def report(self, elapsed: float) -> tuple[str, bool]:
        """A line, and whether all is done. The time left assumes that the rest goes as the part done did."""
        store = Store(self.folder)
        missing = [len(store.missing(item.job)) for item in self.work]
        total = sum(len(item.job.runs) for item in self.work)
        line = f"{total - sum(missing):,} of {total:,} runs done"
        if not any(missing):
            return f"{line}; making the tables and figures", True
        left = sum(item.seconds * n / len(item.job.runs) for item, n in zip(self.work, missing, strict=True))
        done = sum(item.seconds for item in self.work) - left
        if sum(missing) < total and done > 0:
            line += f", about {duration(elapsed * left / done)} left"
        return line, False

    def _watch(self) -> None:
        while not self._stopped.wait(self._pause()):
            try:
                line, finished = self.report(time.monotonic() - self.started)
            except OSError:  # a shared file system can fail to list a folder that is being written
                continue
            say(line)
            if finished:
                return

    def _pause(self) -> float:
        """It grows, so that a long run neither fills a log nor keeps a file server busy."""
        elapsed = time.monotonic() - self.started
        return min(max(1, elapsed / 60), 30) if os.environ.get(LIVE) else min(max(10, elapsed / 5), 600)
