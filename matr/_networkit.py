"""NetworKit, made repeatable."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from types import ModuleType

_IN_USE = Lock()  # its seed and its number of threads belong to the whole process


@contextmanager
def seeded_networkit(seed: int) -> Iterator[ModuleType]:
    """The library on one thread: with more, one seed gives different results."""
    import networkit  # slow to import

    with _IN_USE:
        threads = networkit.getMaxNumberOfThreads()
        networkit.setNumberOfThreads(1)
        networkit.setSeed(int(seed), False)
        try:
            yield networkit
        finally:
            networkit.setNumberOfThreads(threads)
