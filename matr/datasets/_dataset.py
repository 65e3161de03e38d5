"""Labelled data, and the checks that generators share."""

from dataclasses import dataclass, field

import numpy as np

from matr._matrices import Array, Matrix


@dataclass(frozen=True, eq=False)
class Dataset:
    """Data with its ground truth.

    Attributes
    ----------
    X : sparse adjacency matrix, or ndarray with a row for each point
    labels : ndarray of shape (n,)
        The true cluster of each node or point; under mixed membership, the largest.
    n_clusters : int
        The model's number of clusters. A small sample may miss one.
    parameters : dict of ndarray
        The model's, where it has them: ``"B"``, the probabilities between blocks, or ``"means"``.
    """

    X: Matrix
    labels: Array
    n_clusters: int
    parameters: dict[str, Array] = field(default_factory=dict, repr=False)


class ArgumentError(ValueError):
    """A bad value for one named argument, so that a config error can point at its key."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument, self.problem = argument, problem

    def __str__(self) -> str:
        return f"{self.argument} {self.problem}"


def numbers(
    name: str, value: object, ndim: int, low: float, high: float = np.inf, whole: bool = False
) -> Array:
    """`value` as an array of `ndim` dimensions with every entry in [low, high]."""
    kind = "whole number" if whole else "number"
    shape = (f"a {kind}", f"a list of {kind}s", f"a matrix of {kind}s")[ndim]
    bounds = f"of at least {low:g}" if high == np.inf else f"from {low:g} to {high:g}"
    error = ArgumentError(name, f"must be {shape} {bounds}, not {value!r}")
    try:
        array = np.asarray(value)
    except ValueError:  # ragged
        raise error from None
    if array.dtype.kind not in ("iu" if whole else "iuf") or array.ndim != ndim or array.size == 0:
        raise error
    if not ((array >= low) & (array <= high) & np.isfinite(array)).all():
        raise error
    return array
