"""Read the true labels of a user's data, from one of its columns or from a separate file."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from matr._utils.matrices import Array, dense
from matr.datasets._dataset import ArgumentError, Dataset
from matr.io._names import LABEL_NAMES
from matr.io._read_graph import read_graph
from matr.io._read_points import read_points
from matr.io._source import InputError, Source
from matr.io.graphs.graph import Graph
from matr.io.graphs.node_table import matching_id_column
from matr.io.tables.cells import read_cells
from matr.io.tables.points import Points


def read_truth(where: str, data: Graph | Points) -> Array:
    """Return the true class of each item as an integer, or -1 for an item without a label.

    `where` is the name of a column or node attribute of the data, or else the path of a file.
    """
    if where in data.attributes:
        labels = [None if label is None else str(label) for label in data.attributes[where]]
    elif Path(where).exists():
        source = Source(Path(where))
        labels = _labels_from_file(source, [str(name) for name in data.ids], data.warnings)
        if isinstance(data, Points) and not any(labels):  # the file may refer to rows by number
            labels = _labels_from_file(source, [str(row) for row in range(len(data.ids))], [])
            labels = labels if None not in labels else []  # numbers are trusted only if every row is found
    else:
        known = ", ".join(list(data.attributes)[:12]) or "none"
        raise InputError(f"{where!r} is neither a file nor a column or node attribute (there are: {known})")
    codes = pd.factorize(np.array([label or None for label in labels], dtype=object))[0]
    if (codes >= 0).sum() < 2:
        raise InputError(f"{where} gives no labels for the data's ids, such as {str(data.ids[0])!r}")
    if _are_names(codes[codes >= 0]):
        problem = "gives nearly every item a label of its own, so it holds names, not classes"
        raise InputError(f"{where} {problem}")
    return codes


def _are_names(labels: Array) -> bool:
    """Return whether over three quarters of the labels are distinct, which is too many for classes."""
    return len(labels) >= 5 and len(set(labels)) > 0.75 * len(labels)


def _labels_from_file(source: Source, ids: list[str], messages: list[str]) -> list[str | None]:
    """Return the label of each id, or None, and append any warning to `messages`.

    The file has a column of ids and one of labels, or a single column of labels in the order of the items.
    """
    if source.format not in ("text", "xlsx"):
        raise source.error("expected rows of id and label")
    values = read_cells(source, short_rows=True).values
    if values.shape[1] == 1:
        if len(values) - len(ids) not in (0, 1):  # one more row is a header
            raise source.error(
                f"it has {len(values):,} labels and no ids, but the data has {len(ids):,} items"
            )
        return list(values[-len(ids) :, 0])
    id_col = matching_id_column(values, ids)
    others = [col for col in range(values.shape[1]) if col != id_col]
    # Skip columns of names: in a node table from Gephi, the column `Label` holds names and not classes.
    candidates = [col for col in others if not _are_names(values[1:, col])] or others
    candidates = [col for col in candidates if values[0, col].lower() in LABEL_NAMES] or candidates
    label_col = candidates[0]
    if len(candidates) > 1:
        messages.append(
            f"took the true labels from column {label_col + 1} ({values[0, label_col]!r}) of "
            f"{source.path.name}; for another, give a file with only the ids and that column, or for a "
            f"network pass --nodes {source.path.name} --truth COLUMN"
        )
    by_id = dict(zip(values[:, id_col], values[:, label_col], strict=True))
    return [by_id.get(name) for name in ids]


def load_labelled(
    kind: Literal["graph", "points"],
    path: str,
    labels: str,
    *,
    columns: list[str] | None = None,
    **options: Any,
) -> Dataset:
    """Load a network or a table with its true labels, as the ``data`` in a study's configuration file.

    The data becomes a plain matrix, as the MATR paper's methods expect. Items without a label, and rows where
    most values are missing, are dropped with a warning. Other missing values are replaced by their column's
    median. Categorical columns are one-hot encoded if the table has no numeric column, and are otherwise
    left out. Columns are not scaled. Edge weights are ignored unless ``weighted=True`` is passed.

    Parameters
    ----------
    kind : {"graph", "points"}
        Whether the file holds a network or a table.
    path : str
        The file, in any format that `read_graph` or `read_points` reads.
    labels : str
        The name of the column or node attribute that holds the true labels, or the path of a file of
        ``id,label`` rows.
    columns : list of str, optional
        The columns to use, as for `read_graph` or `read_points`.
    **options
        Further arguments of `read_graph` or `read_points`.

    Returns
    -------
    matr.datasets.Dataset
        The adjacency matrix or the dense array of features in ``X``, the true ``labels`` as integers from
        0, and their number in ``n_clusters``.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from matr.io import load_labelled
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "shells.csv"
    ...     _ = path.write_text("width,species\\n1.5,cockle\\n1.7,cockle\\n4.2,whelk\\n")
    ...     data = load_labelled("points", str(path), labels="species")
    >>> data.X.tolist(), data.labels.tolist(), data.n_clusters
    ([[1.5], [1.7], [4.2]], [0, 0, 1], 2)
    """
    if kind == "graph":
        options.setdefault("weighted", False)
        graph = read_graph(path, columns=columns, **options)
        truth = read_truth(labels, graph)
        keep = np.flatnonzero(truth >= 0)
        X, messages = graph.adjacency[np.ix_(keep, keep)], graph.warnings
        if graph.n_negative:
            messages.append(
                "negative edges keep their sign, which only cluster_graph's default method can use"
            )
    elif kind == "points":
        points = read_points(path, columns=columns, leave_out=labels, **options)
        truth = read_truth(labels, points)
        usable, X = _impute_medians(_numeric_features(points))
        keep, X = np.flatnonzero(usable & (truth >= 0)), X[truth[usable] >= 0]
        messages = points.warnings
    else:
        raise ArgumentError("kind", f"must be 'graph' or 'points', not {kind!r}")
    for message in [*messages, *_dropped_warnings(truth, len(keep), "nodes" if kind == "graph" else "rows")]:
        warnings.warn(f"{path}: {message}", stacklevel=2)
    classes, codes = np.unique(truth[keep], return_inverse=True)
    return Dataset(X, codes, len(classes))


def _numeric_features(points: Points) -> Array:
    """Return the numeric columns as a dense array or, if there are none, the categories one-hot encoded."""
    if points.columns:
        return dense(points.X)
    return pd.get_dummies(pd.DataFrame(points.categories)).to_numpy(np.float64)


def _impute_medians(X: Array) -> tuple[Array, Array]:
    """Return a mask of the rows with at least half of their values, and those rows with medians imputed."""
    present = ~np.isnan(X)
    X, present = X[:, present.any(axis=0)], present[:, present.any(axis=0)]
    usable = (2 * present.sum(axis=1) >= X.shape[1]) & present.any(axis=1)
    if present.all():
        return usable, X[usable]
    return usable, np.where(present, X, np.nanmedian(X, axis=0))[usable]


def _dropped_warnings(truth: Array, n_kept: int, items: str) -> Iterator[str]:
    """Yield a warning for each reason that items were dropped. `items` is "nodes" or "rows"."""
    unlabelled = int((truth < 0).sum())
    if unlabelled:
        yield f"{unlabelled:,} of {len(truth):,} {items} have no label, and are dropped; do the ids match?"
    if incomplete := len(truth) - unlabelled - n_kept:
        yield f"{incomplete:,} of {len(truth):,} {items} are mostly missing, and are dropped"
