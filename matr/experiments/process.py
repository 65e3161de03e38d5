"""Setting up the process of one job.

Starting Python and importing the libraries takes longer than the work of many jobs, so it is kept short.
"""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil


def limit_threads(threads: str) -> None:
    """Set the number of threads of the numerical libraries. Call this before numpy is imported.

    A fixed number makes the last digits of the results independent of the machine's number of cores.
    """
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = threads
    os.environ["VECLIB_MAXIMUM_THREADS"] = threads


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Pause the garbage collector during work that creates many long-lived objects, such as imports."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


@contextmanager
def output_to(log: Path) -> Iterator[None]:
    """Append all that is printed to `log`, also by compiled code and by child processes."""
    originals = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with log.open("a", encoding="utf-8", buffering=1) as file, redirect_stdout(file), redirect_stderr(file):
        for descriptor in originals:
            os.dup2(file.fileno(), descriptor)
        try:
            yield
        finally:
            for descriptor, original in originals.items():
                os.dup2(original, descriptor)


def descendants(pid: int) -> "list[psutil.Process]":
    import psutil  # most jobs never need it

    with suppress(psutil.Error):
        return psutil.Process(pid).children(recursive=True)
    return []
