"""A table of points from a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matr.io._source import Source
from matr.io.formats import arff, h5ad, matrix_market, npy, parquet, svmlight, table
from matr.io.tables.columns import Choice
from matr.io.tables.points import Points

READERS: dict[str, Callable[[Source, Choice], Points]] = {
    "text": table.read_points,
    "xlsx": table.read_points,
    "ARFF": arff.read_points,
    "Matrix Market": matrix_market.read_points,
    "SVMlight": svmlight.read_points,
    "npy": npy.read_points,
    "npz": npy.read_points,
    "Parquet": parquet.read_points,
    "h5ad": h5ad.read_points,
}


def read_points(
    path: str | Path,
    *,
    columns: list[str] | None = None,
    leave_out: str | None = None,
    id: str | None = None,
    drop: list[str] | None = None,
    transpose: bool = False,
    **options: Any,
) -> Points:
    """Read a table for `matr.cluster_points`. The format is told by the content, gzipped or not.

    Parameters
    ----------
    path : str or Path
        Delimited text, xlsx, ARFF, Parquet, h5ad, Matrix Market, SVMlight, npy or npz.
    columns : list of str, optional
        The features, by name; without a header they are named "1", "2", ...
    leave_out : str, optional
        A column that is no feature, such as the true labels.
    id : str, optional
        The column of ids, where it cannot be detected.
    drop : list of str, optional
        Columns to leave out.
    transpose : bool, default=False
        Cluster the file's columns, as when genes are in rows. `id` then names the genes' column.
    **options
        ``encoding``, ``sep``, ``decimal`` and ``header``, where they cannot be detected.
    """
    source = Source(Path(path), **options)
    if source.format not in READERS:
        hint = "" if source.format.startswith("HTML") else "; for a network, use `matr graph`"
        raise source.error(f"this is a {source.format} file, not a table{hint}")
    with source.naming_the_file():
        points = READERS[source.format](source, Choice(columns, id, drop, transpose, leave_out))
    points.notes[:0], points.warnings[:0] = source.notes, source.warnings
    return points
