"""The container of a labelled data set, and the checks of the generators' arguments."""

from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np

from matr._utils.matrices import Array, Matrix


@dataclass(frozen=True, eq=False)
class Dataset:
    """A network or a set of points, with its true clusters.

    Each parameter is available as a read-only attribute.

    Parameters
    ----------
    X : sparse array of shape (n, n) or ndarray of shape (n, n_features)
        The adjacency matrix of a network, or one row for each point.
    labels : ndarray of shape (n,)
        The true cluster of each node or point. Under mixed membership, that of its largest membership.
    n_clusters : int
        The number of clusters of the model. A small sample may have no member of some of them.
    parameters : dict of str to ndarray, default={}
        The parameters of the model, if it has any: ``"B"``, the edge probabilities between blocks, or
        ``"means"``, the means of a mixture's components.
    memberships : ndarray of shape (n, n_clusters), optional
        Under mixed membership, each node's share in each cluster.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.datasets import Dataset
    >>> data = Dataset(np.array([[0.0], [0.1], [5.0]]), labels=np.array([0, 0, 1]), n_clusters=2)
    >>> data.X.shape, data.n_clusters
    ((3, 1), 2)
    """

    X: Matrix
    labels: Array
    n_clusters: int
    parameters: dict[str, Array] = field(default_factory=dict, repr=False)
    memberships: Array | None = field(default=None, repr=False)

    def __array__(self, *args: object, **kwargs: object) -> NoReturn:
        """Raise a clear error, since NumPy would wrap the whole object and an obscure one would follow."""
        raise TypeError("a Dataset holds the data and its true labels; pass its .X to cluster the data")


class ArgumentError(ValueError):
    """A bad value for one named argument, so that a config error can point at its key."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument, self.problem = argument, problem

    def __str__(self) -> str:
        return f"{self.argument} {self.problem}"


def check_numbers(
    name: str, value: object, ndim: int, low: float, high: float = np.inf, whole: bool = False
) -> Array:
    """Return the argument `name` as an array, after checking its dimensions and that it is in [low, high]."""
    noun = "whole number" if whole else "number"
    shape = (f"a {noun}", f"a list of {noun}s", f"a matrix of {noun}s")[ndim]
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
