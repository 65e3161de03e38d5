"""What a method returns to the workflow, and helpers for calling the functions that a config names."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from matr._utils.matrices import Array, Matrix

# The values to try, as a config gives them: a list, or a function that computes the list from the data.
Values = Iterable[Any] | Callable[[Matrix], Iterable[Any]]
# A function that chooses a hyperparameter or a number of clusters from the data.
Rule = Callable[..., Any]


@dataclass(frozen=True)
class Outcome:
    """The result of a method in one run of a study, which becomes one row of ``runs.csv``.

    A method returns an `Outcome`, a list of outcomes with different variants, or just an array of labels.

    Parameters
    ----------
    labels : ndarray of shape (n_samples,), optional
        The cluster of each node or point. The label -1 marks noise, which is scored as one more cluster but
        is not counted in the number of clusters. Without labels, NMI, AMI and ARI are left empty.
    value : float, optional
        The hyperparameter that the method chose, or any other number to report. It is stored in the column
        ``chosen_value``, and tables and figures show it with ``measure: value``.
    n_clusters : int, optional
        The number of clusters found, stored in the column ``r``. By default it is counted from `labels`.
    variant : str, default=""
        A name that distinguishes the outcomes of one method. Tables and figures show it after the method's
        own name, as in "MATR-CV, half gap".
    memberships : ndarray of shape (n_samples, n_clusters), optional
        Soft memberships, which are stored in single precision for the study's own measures.

    Examples
    --------
    A method that splits the points at the median of their first coordinate, and reports that threshold:

    >>> import numpy as np
    >>> from matr.experiments.outcome import Outcome
    >>> def split_at_median(X):
    ...     threshold = float(np.median(X[:, 0]))
    ...     return Outcome((X[:, 0] > threshold).astype(int), value=threshold)
    >>> outcome = split_at_median(np.array([[0.0], [1.0], [4.0], [5.0]]))
    >>> outcome.labels.tolist(), outcome.value
    ([0, 0, 1, 1], 2.5)
    """

    labels: Array | None = None
    value: float | None = None
    n_clusters: int | None = None
    variant: str = ""
    memberships: Array | None = None


def fitted_outcome(estimator: Any, X: Matrix, **fields: Any) -> Outcome:
    """Fit `estimator`, and return its labels and any memberships, with further `fields` of the outcome."""
    return Outcome(estimator.fit_predict(X), memberships=getattr(estimator, "memberships_", None), **fields)


def call_with(function: Callable[..., Any], *args: object, **offered: object) -> Any:
    """Call `function`, passing only the `offered` keywords that it accepts and has not already bound."""
    accepted = set(inspect.signature(function).parameters) - set(getattr(function, "keywords", ()))
    return function(*args, **{name: value for name, value in offered.items() if name in accepted})


def resolve(values: Values, X: Matrix) -> list[Any]:
    """Return `values` as a list, computing them from the data `X` if they are given as a function."""
    return list(values(X) if callable(values) else values)
