"""Setting up the process of one job. Starting takes a second or two, which is longer than many jobs run."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def limit_threads(threads: str) -> None:
    """Before numpy loads. A fixed number makes the last digits the same on any number of cores."""
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = threads
    os.environ["VECLIB_MAXIMUM_THREADS"] = threads


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """For work that makes many lasting objects, as imports do. Collecting would be a quarter of its time."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


def import_sklearn_without_pandas() -> None:
    """scikit-learn imports pandas if it can, which is a third of the start-up. Most methods need none."""
    if "pandas" not in sys.modules:
        sys.modules["pandas"] = None  # type: ignore[assignment]
        import sklearn  # noqa: F401

        del sys.modules["pandas"]


def keep_freed_memory() -> None:
    """glibc returns large arrays to the system, and faults them in again, until it has freed a larger one."""
    bytes(31 * 2**20)
