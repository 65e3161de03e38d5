"""What a method hands back to the pipeline."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from matr._matrices import Array, Matrix

Values = (
    Iterable[Any] | Callable[[Matrix], Iterable[Any]]
)  # a grid from YAML: a list, or a function of the data
Rule = Callable[..., Any]  # gives a value for the data, and gets those of the offered keywords that it names


@dataclass(frozen=True)
class Outcome:
    """One row of runs.csv. A method returns one, a list of them, or just an array of labels.

    Attributes
    ----------
    labels : ndarray, optional
    value : float, optional
        The hyperparameter chosen.
    n_clusters : int, optional
        By default, the number of clusters in `labels`.
    variant : str
        Tells apart the outcomes of one method; it is appended to the method's label.
    """

    labels: Array | None = None
    value: float | None = None
    n_clusters: int | None = None
    variant: str = ""


def call_with(function: Callable[..., Any], *args: object, **offered: object) -> Any:
    """Call `function` with those of the `offered` keywords that it takes and that its config leaves unset."""
    taken = set(inspect.signature(function).parameters) - set(getattr(function, "keywords", ()))
    return function(*args, **{name: value for name, value in offered.items() if name in taken})


def resolve(values: Values, X: Matrix) -> list[Any]:
    return list(values(X) if callable(values) else values)
