"""The values that the parameters of `MATR` and `MATRCV` may take."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from matr import gaps
from matr._utils.pipelines import Params
from matr.similarity import NAMED


class Allowed(NamedTuple):
    words: str
    test: Callable[[Any], bool]


def _one_of(*names: str) -> Allowed:
    words = f"one of {', '.join(map(repr, names))}"
    return Allowed(words, lambda value: isinstance(value, str) and value in names)


def _is_whole(value: object, lowest: float = 1, highest: float = math.inf) -> bool:
    return isinstance(value, Integral) and lowest <= int(value) <= highest


def _is_grid(value: object) -> bool:
    grids = value if isinstance(value, Sequence) else [value]
    return all(isinstance(grid, Mapping) for grid in grids)


def _are_counts(value: Any) -> bool:
    if isinstance(value, Mapping) or not isinstance(value, Iterable):
        return _is_whole(value)
    return iter(value) is value or all(map(_is_whole, value))  # an iterator can be read only once


NONE = Allowed("None", lambda value: value is None)
BOOLEAN = Allowed("True or False", lambda value: isinstance(value, np.bool_) or _is_whole(value, 0))
FUNCTION = Allowed("a function", callable)
MATRIX = Allowed("a matrix", lambda value: hasattr(value, "shape") or isinstance(value, list | tuple))
CLUSTERER = Allowed(
    "a clusterer such as KMeans()", lambda value: hasattr(value, "get_params") and not isinstance(value, type)
)
COUNT = Allowed("a whole number from 1 up", _is_whole)

# A parameter may take what any of its entries allows. A key with a class's name holds for that class alone.
CONSTRAINTS: dict[str, list[Allowed]] = {
    "estimator": [CLUSTERER, NONE],
    "param_grid": [Allowed("a dict of the values to try, a list of such dicts", _is_grid), NONE],
    "MATR.similarity": [_one_of("auto", "ensemble", "consensus", *NAMED), MATRIX, FUNCTION],
    "MATRCV.similarity": [_one_of("auto", *NAMED), MATRIX, FUNCTION],
    "criterion": [Allowed("a function such as silhouette_score", callable), NONE],
    "MATR.n_clusters": [COUNT, NONE],
    "MATRCV.n_clusters": [
        Allowed("whole numbers from 1 up, such as range(1, 10) (give a grid as param_grid)", _are_counts),
        NONE,
    ],
    "split": [_one_of("nodes", "edges")],
    "train_size": [
        Allowed("a number between 0 and 1", lambda x: isinstance(x, Real) and 0 < float(x) < 1),
        NONE,
    ],
    "n_splits": [COUNT],
    "gap": [_one_of("auto", *gaps.NAMES)],
    "gap_scale": [
        Allowed("finite and at least 0", lambda x: isinstance(x, Real) and 0 <= float(x) < math.inf)
    ],
    "refit": [BOOLEAN],
    "n_jobs": [Allowed("a whole number other than 0", lambda x: isinstance(x, Integral) and x != 0), NONE],
    "random_state": [
        Allowed("a whole number from 0 to 2**32 - 1", lambda value: _is_whole(value, 0, 2**32 - 1)),
        Allowed(
            "a RandomState", lambda value: isinstance(value, np.random.RandomState) or value is np.random
        ),
        NONE,
    ],
    "verbose": [BOOLEAN],
}


def check_parameters(owner: str, params: Params) -> None:
    """Raise an error that names the first wrong parameter of the class `owner`, and what it may be."""
    for name, value in params.items():
        options = CONSTRAINTS.get(f"{owner}.{name}") or CONSTRAINTS.get(name)
        if options and not any(option.test(value) for option in options):
            *others, last = (option.words for option in options)
            words = f"{', '.join(others)} or {last}" if others else last
            raise ValueError(f"{name} must be {words}, not {value!r}")
