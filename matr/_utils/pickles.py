"""The format version in the pickles of `Clustering`, `MATR` and `MATRCV`.

Raise it when an attribute that they store is renamed, added or changes its meaning, and convert the older
state in the class's ``__setstate__``.
"""

import pickle
from typing import Any, TypeAlias

State: TypeAlias = dict[str, Any]

PICKLE_VERSION = 1
_KEY = "_pickle_version"


def with_version(state: State) -> State:
    return {**state, _KEY: PICKLE_VERSION}


def split_version(state: State) -> tuple[int, State]:
    """Return the version, which is 0 for a pickle of matr 0.1.0, and the rest of the state."""
    state = dict(state)
    version = state.pop(_KEY, 0)
    if version > PICKLE_VERSION:
        raise pickle.UnpicklingError(
            f"this pickle has format {version}, and this matr reads up to {PICKLE_VERSION}; upgrade matr"
        )
    return version, state
