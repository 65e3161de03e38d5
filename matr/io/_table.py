"""A table of points from a file."""

from pathlib import Path
from typing import Any

import numpy as np

from matr._inputs import Points, choose_columns, is_edge_header, is_id_name, points_from_columns
from matr.io._cells import Cells, read_cells
from matr.io._numbers import is_missing, is_number, mostly_numbers, to_floats
from matr.io._source import InputError, Source


def read_points(
    path: str | Path, *, columns: list[str] | None = None, leave_out: str | None = None, **options: Any
) -> Points:
    """Read a CSV, TSV, xlsx, ARFF or npy table, gzipped or not, for `matr.cluster_points`.

    Parameters
    ----------
    path : str or Path
    columns : list of str, optional
        The features, by name; without a header they are named "1", "2", ...
    leave_out : str, optional
        A column that is no feature, such as the true labels.
    **options
        ``encoding``, ``sep``, ``decimal`` and ``header``, where they cannot be detected.
    """
    source = Source(Path(path), **options)
    try:
        points = (
            _from_array(source, columns)
            if source.format in ("npy", "npz")
            else _from_cells(source, columns, leave_out)
        )
    except InputError:
        raise
    except ValueError as error:
        raise source.error(str(error)) from None
    points.notes[:0], points.warnings[:0] = source.notes, source.warnings
    return points


def _from_array(source: Source, columns: list[str] | None) -> Points:
    array, *others = source.arrays().values()
    if others or array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise source.error("expected one numeric array with a row for each point")
    array = array[:, None] if array.ndim == 1 else array
    names = [str(number + 1) for number in range(array.shape[1])]
    roles = choose_columns(names, [True] * len(names), columns)
    return points_from_columns(array[:, roles.features], np.arange(len(array)), names, roles)


def _from_cells(source: Source, columns: list[str] | None, leave_out: str | None) -> Points:
    if source.format not in ("text", "xlsx", "ARFF"):
        hint = "" if source.format.startswith("HTML") else "; for a network, use `matr graph`"
        raise source.error(f"this is a {source.format} file, not a table{hint}")
    cells = read_cells(source)
    if cells.names is None and (_has_header(cells) if source.header is None else source.header):
        cells.take_header()
    names, values = cells.column_names(), cells.values
    if not len(values):
        raise source.error("there is a header but no rows")
    if is_edge_header(names) and not columns:
        raise source.error("this is an edge list, not a table of points; use `matr graph`, or name --columns")

    numeric = [mostly_numbers(column) for column in values.T]
    roles = choose_columns(names, numeric, columns, leave_out, lambda at: values[:, at])
    if cells.names is None and not columns and len(names) > 1 and _counts_rows(values[:, 0]):
        roles.id, roles.features = 0, [at for at in roles.features if at != 0]
    X = to_floats(source, values[:, roles.features], cells.lines, [names[at] for at in roles.features])
    ids = np.arange(len(X)) if roles.id is None else values[:, roles.id]
    points = points_from_columns(X, ids, names, roles)
    points.attributes = dict(zip(names, values.T, strict=True))
    return points


def _counts_rows(column: Any) -> bool:
    return len(column) > 5 and any(list(column) == list(map(str, range(s, s + len(column)))) for s in (0, 1))


def _has_header(cells: Cells) -> bool:
    first, rest = cells.values[0], cells.values[1:]
    if not len(rest) or (is_id_name(first[0].lstrip("#")) and first[0]):
        return not all(map(is_number, first))
    above_numbers = [
        cell for cell, column in zip(first, rest.T, strict=True) if mostly_numbers(column) and cell
    ]
    words = sum(not is_number(cell) and not is_missing(cell) for cell in above_numbers)
    if 2 * words >= len(above_numbers):
        return True
    # Columns named 0, 1, 2 by pandas, or after years. Small whole numbers could also be data.
    if len(above_numbers) < 2 or not all(cell.isdecimal() for cell in above_numbers):
        return False
    consecutive = (np.diff([int(cell) for cell in above_numbers]) == 1).all()
    all_whole = all(cell.lstrip("-").isdecimal() for cell in rest[:50, -1])
    return bool(consecutive and (not all_whole or not first[0] or len(above_numbers) > 5))
