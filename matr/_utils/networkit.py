"""Runs NetworKit so that a seed determines its results."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from types import ModuleType

_LOCK = Lock()  # NetworKit's seed and number of threads are global to the process


@contextmanager
def seeded_networkit(seed: int) -> Iterator[ModuleType]:
    """Yield the networkit module, seeded and on one thread. With more threads, results vary between runs."""
    import networkit  # slow to import

    with _LOCK:
        threads = networkit.getMaxNumberOfThreads()
        networkit.setNumberOfThreads(1)
        networkit.setSeed(int(seed), False)
        try:
            yield networkit
        finally:
            networkit.setNumberOfThreads(threads)
