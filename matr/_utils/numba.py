"""Compilation by numba. Importing this module imports numba."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on its first call, and cache the machine code on disk if that is possible."""
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    current = uncached = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no folder for the cache can be written to
        current = numba.njit(cache=True, **options)(function)

    @wraps(function)
    def call(*args: Any) -> Any:
        nonlocal current
        try:
            return current(*args)
        except Exception:  # the cache is full or damaged; any other error is raised again
            current = uncached
            return current(*args)

    return call
