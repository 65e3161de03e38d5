"""Build `Points` from a numeric matrix, or from a table whose columns have been given their roles.

A column's role is its use, such as feature or row id. Its kind is what it holds, such as counts or dates.
"""

from collections import Counter

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array, Matrix, dense, narrow_indices
from matr._utils.text import counted, listed
from matr.io._names import column_index
from matr.io.tables import missing
from matr.io.tables.columns import AS_ASKED, NON_FEATURE_KINDS, ColumnOptions, Roles, left_out_notes
from matr.io.tables.kinds import (
    MAX_NARROW_COLUMNS,
    Column,
    Detection,
    Kind,
    Table,
    coordinate_pairs,
    detect_numeric_kind,
)
from matr.io.tables.points import Points, as_category, unique_name

# Kinds are not detected in a table with more columns, which all hold the same thing, such as genes.
MAX_COLUMNS_WITH_KINDS = 1_000


def points_from_roles(X: Matrix, ids: Array, table: Table, roles: Roles, options: ColumnOptions) -> Points:
    """Return the `Points` of a table, given its parsed numeric columns `X` and its columns' roles."""
    names = table.names
    points = Points(X, ids, [names[col] for col in roles.numbers], are_chosen=bool(options.columns))
    points.all_columns, points.number_columns = roles.columns, [roles.columns[col] for col in roles.numbers]
    # A subject is a person or thing that has several rows, as in repeated measures.
    points.subjects = {names[col]: table.text(col) for col in roles.subjects}
    if roles.id is not None:
        points.id_column = names[roles.id]
        if options.id != "":  # "" is the column of ids that transposing adds
            points.notes.append(f"took ids from column {names[roles.id] or '1'!r}")
        if pd.Series(ids).duplicated().any():
            points.warnings.append("some rows share an id; the labels are in the order of the rows")
    points.warnings += roles.warnings
    for col in roles.categories:
        values = _merge_letter_cases(as_category(table.text(col), options.missing), names[col], points)
        points.categories[unique_name(names[col], points.categories, col)] = values
    return _finish(points, options)


def points_from_matrix(
    X: Matrix,
    options: ColumnOptions,
    ids: Array | None = None,
    names: list[str] | None = None,
    start: int = 0,
) -> Points:
    """Return the `Points` of a numeric matrix. Without `names`, its columns are numbered from `start`."""
    if X.ndim not in (1, 2) or X.dtype.kind not in "biuf":
        raise ValueError(f"expected real numbers with a row for each point, not {X.dtype} of shape {X.shape}")
    if options.id is not None:
        raise ValueError("a matrix has no column of ids for --id")
    X = X.reshape(-1, 1) if X.ndim == 1 else X
    if options.transpose:
        old_ids, ids = ids, None if names is None else np.array(names, dtype=object)
        X, names = X.T, None if old_ids is None else list(map(str, old_ids))
    if sparse.issparse(X):
        X = narrow_indices(sparse.csr_array(X, dtype=np.float64))
    else:
        X = np.asarray(X, np.float64)
    has_names = names is not None
    names = names or [str(start + col) for col in range(X.shape[1])]
    # Every column starts as left out, and those that are kept are changed below.
    columns = [Column(name, Kind.MEASUREMENT, left_out=AS_ASKED) for name in names]
    for name, kind in options.types.items():
        columns[column_index(name, names)] = Column(name, kind, AS_ASKED, left_out=AS_ASKED, is_declared=True)
    dropped = {column_index(name, names) for name in options.drop or []}
    kept = [column_index(name, names) for name in options.columns or []] or list(range(len(names)))
    kept = [col for col in kept if col not in dropped and columns[col].kind not in NON_FEATURE_KINDS]
    if not kept:
        raise ValueError("there is no numeric column to cluster")
    for col in kept:
        columns[col].left_out = None
    X = X if kept == list(range(len(names))) else X[:, kept]
    points = Points(X, np.arange(X.shape[0]) if ids is None else ids, [names[col] for col in kept])
    points.has_names, points.are_chosen = has_names, bool(options.columns)
    points.all_columns, points.number_columns = columns, [columns[col] for col in kept]
    return _finish(points, options)


def _finish(points: Points, options: ColumnOptions) -> Points:
    """Return the points after replacing missing-value codes by NaN and detecting the numeric kinds."""
    _check_finite(points)
    points.notes += left_out_notes(points.all_columns)
    max_columns = MAX_NARROW_COLUMNS if sparse.issparse(points.X) else MAX_COLUMNS_WITH_KINDS
    detect_kinds = len(points.columns) <= max_columns
    _replace_missing_codes(points, options.missing, may_detect=detect_kinds and not sparse.issparse(points.X))

    X = dense(points.one_copy().X) if detect_kinds else points.X
    for col, column in enumerate(points.number_columns):
        if column.is_provisional and detect_kinds:
            column.set_kind(detect_numeric_kind(column.name, X[:, col]))
        elif column.is_provisional:
            column.set_kind(Detection(Kind.MEASUREMENT, "numbers"))
    for pair in coordinate_pairs(points.columns, X) if detect_kinds else []:
        if not any(points.number_columns[col].is_declared for col in pair):
            for col, axis in zip(pair, ("latitude", "longitude"), strict=True):
                points.number_columns[col].set_kind(Detection(Kind.COORDINATE, axis))
    return points


def _replace_missing_codes(points: Points, declared: list[str] | None, may_detect: bool) -> None:
    """Replace the `declared` numeric codes for a missing value by NaN or, if that is None, detected ones."""
    if declared is not None:
        points.declared_missing = declared
        if codes := missing.numeric_codes(declared):
            n_cells = points.set_missing(dict.fromkeys(range(len(points.columns)), codes))
            points.notes.append(
                f"took {_format_codes(codes)} for missing in {counted(n_cells, 'cell')} of numbers"
            )
        # A user who declares only words may not know of the numeric codes, and is warned of them below.
        if codes or not declared:
            return
    if not (may_detect and (found := missing.detect_missing_codes(points.one_copy().X))):
        return
    by_name = {points.columns[col]: codes for col, codes in found.items()}
    written = _format_codes(sorted({code for codes in found.values() for code in codes}))
    finding = f"{written} in column {listed(list(by_name))} lies far from the other values"
    if declared:
        points.warnings.append(f"{finding}; if it means missing, add it to --missing (missing=)")
        return
    points.missing_codes = by_name
    points.warnings.append(
        f"{finding}, and was taken for missing in {counted(points.set_missing(found), 'cell')}; list the "
        "true codes with --missing (missing=), or pass '' if there are none"
    )


def _format_codes(codes: list[float]) -> str:
    return " or ".join(f"{code:.15g}" for code in codes)


def _merge_letter_cases(values: Array, name: str, points: Points) -> Array:
    """Return the values with spellings that differ only in case replaced by the commonest of them.

    Values that use only one letter, such as the genotypes Aa and aa, stay distinct and get a warning, unless
    the column holds only the initials of yes, no, male, female and true.
    """
    counts, spellings = Counter(values), dict[str, list[str]]()
    for value in sorted(counts, key=lambda value: (-counts[value], value)):
        spellings.setdefault(value.casefold(), []).append(value)
    varied = {key: found for key, found in spellings.items() if len(found) > 1}
    are_initials = set(spellings) <= {"", "y", "n", "m", "f", "t"}
    merged = [found for key, found in varied.items() if len(set(key)) > 1 or are_initials]
    if distinct := [found for found in varied.values() if found not in merged]:
        points.warnings.append(
            f"in column {name!r}, {listed(distinct[0])} are different values; if they mean the same, spell "
            "them alike"
        )
    if not merged:
        return values
    points.notes.append(f"in column {name!r}, spellings such as {listed(merged[0])} count as one value")
    commonest = {value: found[0] for found in merged for value in found}
    return np.array([commonest.get(value, value) for value in values], dtype=object)


def _check_finite(points: Points) -> None:
    if sparse.issparse(points.X):
        if not np.isfinite(points.X.data).all():
            raise ValueError("the sparse matrix contains NaN or infinity")
    elif (infinite := np.argwhere(np.isinf(points.X))).size:
        row, column = infinite[0]
        raise ValueError(f"row {points.ids[row]}, column {points.columns[column]!r} is infinite")
