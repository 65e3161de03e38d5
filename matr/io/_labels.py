"""True labels for a user's data."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from matr._matrices import Array, dense
from matr.datasets._dataset import ArgumentError, Dataset
from matr.io._names import LABEL_NAMES
from matr.io._read_graph import read_graph
from matr.io._read_points import read_points
from matr.io._source import InputError, Source
from matr.io.graphs.graph import Graph
from matr.io.graphs.node_table import key_column
from matr.io.tables.cells import read_cells
from matr.io.tables.points import Points


def read_truth(where: str, data: Graph | Points) -> Array:
    """A class number for each id, or -1, from a column or node attribute of the data, or from a file."""
    if where in data.attributes:
        labels = [None if label is None else str(label) for label in data.attributes[where]]
    elif Path(where).exists():
        source = Source(Path(where))
        labels = _from_file(source, [str(name) for name in data.ids], data.warnings)
        if isinstance(data, Points) and not any(labels):  # the file may know the rows by their numbers
            labels = _from_file(source, [str(row) for row in range(len(data.ids))], [])
            labels = labels if None not in labels else []
    else:
        known = ", ".join(list(data.attributes)[:12]) or "none"
        raise InputError(f"{where!r} is neither a file nor a column or node attribute (there are: {known})")
    codes = pd.factorize(np.array([label or None for label in labels], dtype=object))[0]
    if (codes >= 0).sum() < 2:
        raise InputError(f"{where} gives no labels for the data's ids, such as {str(data.ids[0])!r}")
    if _are_names(codes[codes >= 0]):
        raise InputError(
            f"{where} gives nearly every item a label of its own, so it holds names, not classes"
        )
    return codes


def _are_names(labels: Array) -> bool:
    return len(labels) >= 5 and len(set(labels)) > 0.75 * len(labels)


def _from_file(source: Source, ids: list[str], doubts: list[str]) -> list[str | None]:
    if source.format not in ("text", "xlsx"):
        raise source.error("expected rows of id and label")
    values = read_cells(source, short_rows=True).values
    if values.shape[1] == 1:
        if len(values) - len(ids) not in (0, 1):
            raise source.error(
                f"it has {len(values):,} labels and no ids, but the data has {len(ids):,} items"
            )
        return list(values[-len(ids) :, 0])
    key = key_column(values, ids)
    others = [at for at in range(values.shape[1]) if at != key]
    # Gephi's `Label` holds display names.
    classes = [at for at in others if not _are_names(values[1:, at])] or others
    named = [at for at in classes if values[0, at].lower() in LABEL_NAMES]
    label = (named or classes)[0]
    if len(named or classes) > 1:
        doubts.append(
            f"took the true labels from column {label + 1} ({values[0, label]!r}) of {source.path.name}; "
            "for another, give a file with only the ids and that column, or for a network pass --nodes "
            f"{source.path.name} --truth COLUMN"
        )
    by_id = dict(zip(values[:, key], values[:, label], strict=True))
    return [by_id.get(name) for name in ids]


def load_labelled(
    kind: Literal["graph", "points"],
    path: str,
    labels: str,
    *,
    columns: list[str] | None = None,
    **options: Any,
) -> Dataset:
    """A user's file with its true labels, as the ``data`` of an experiment.

    Items without a label, and rows that are mostly missing, are dropped with a warning. Weights are
    ignored unless ``weighted=True``, as the paper's methods expect 0/1 edges. Categories are
    used, as indicators, only if there are no numbers.

    Parameters
    ----------
    kind : {"graph", "points"}
    path : str
    labels : str
        A file of ``id,label`` rows, or the name of a column or node attribute.
    columns, **options
        As for `read_graph` and `read_points`.
    """
    if kind == "graph":
        options.setdefault("weighted", False)
        graph = read_graph(path, columns=columns, **options)
        truth = read_truth(labels, graph)
        keep = np.flatnonzero(truth >= 0)
        X, doubts = graph.adjacency[np.ix_(keep, keep)], graph.warnings
        if graph.n_negative:
            doubts.append("negative edges keep their sign, which only cluster_graph's default method can use")
    elif kind == "points":
        points = read_points(path, columns=columns, leave_out=labels, **options)
        truth = read_truth(labels, points)
        usable, X = _filled(_numbers(points))
        keep, X = np.flatnonzero(usable & (truth >= 0)), X[truth[usable] >= 0]
        doubts = points.warnings
    else:
        raise ArgumentError("kind", f"must be 'graph' or 'points', not {kind!r}")
    for doubt in [*doubts, *_dropped(truth, len(keep), "nodes" if kind == "graph" else "rows")]:
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    classes, codes = np.unique(truth[keep], return_inverse=True)
    return Dataset(X, codes, len(classes))


def _numbers(points: Points) -> Array:
    """The paper's methods need dense numbers, so a table that has only categories gives indicators."""
    if points.columns:
        return dense(points.X)
    return pd.get_dummies(pd.DataFrame(points.categories)).to_numpy(np.float64)


def _filled(X: Array) -> tuple[Array, Array]:
    """Which rows have at least half of their values, and those rows with medians for the missing ones."""
    present = ~np.isnan(X)
    X, present = X[:, present.any(axis=0)], present[:, present.any(axis=0)]
    usable = (2 * present.sum(axis=1) >= X.shape[1]) & present.any(axis=1)
    if present.all():
        return usable, X[usable]
    return usable, np.where(present, X, np.nanmedian(X, axis=0))[usable]


def _dropped(truth: Array, n_kept: int, items: str) -> Iterator[str]:
    unlabelled = int((truth < 0).sum())
    if unlabelled:
        yield f"{unlabelled:,} of {len(truth):,} {items} have no label, and are dropped; do the ids match?"
    if incomplete := len(truth) - unlabelled - n_kept:
        yield f"{incomplete:,} of {len(truth):,} {items} are mostly missing, and are dropped"
