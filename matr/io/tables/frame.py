"""Convert a pandas DataFrame to `Points`."""

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_scalar
from scipy import sparse

from matr._utils.matrices import Array
from matr.io._names import column_index
from matr.io._numbers import is_missing, stored_text
from matr.io.tables.assemble import points_from_matrix, points_from_roles
from matr.io.tables.columns import ColumnOptions, Roles, choose_roles, columns_to_transpose
from matr.io.tables.expand import expand_columns
from matr.io.tables.kinds import (
    ALL_ROWS,
    MAX_NARROW_COLUMNS,
    MAX_ORDINAL_VALUES,
    Storage,
    Table,
    is_mixed_scale,
)
from matr.io.tables.missing import word_codes
from matr.io.tables.points import Points

SECONDS_IN_A_DAY = 86_400


class FrameTable(Table):
    def __init__(self, frame: pd.DataFrame) -> None:
        self.names, self.n_rows = list(map(str, frame.columns)), len(frame)
        self.columns = [column for _, column in frame.items()]
        self._storages: dict[int, Storage] = {}

    def storage(self, col: int) -> Storage:
        if col not in self._storages:
            self._storages[col] = self._storage(col)
        return self._storages[col]

    def text(self, col: int, rows: Array | slice = ALL_ROWS) -> Array:
        column = self.columns[col].iloc[rows]
        try:
            codes, values = pd.factorize(column)
        except TypeError:  # lists and dictionaries
            codes, values = pd.factorize(column.map(str))
        are_declared = isinstance(column.dtype, pd.CategoricalDtype)
        return np.array([*map(stored_text if are_declared else str, values), ""], dtype=object)[codes]

    def numbers(self, col: int) -> Array:
        """Return a column as floats. Durations are given in seconds, and dates in days since 1970."""
        column = self.columns[col]
        if column.dtype.kind in "biuf":
            return column.to_numpy(np.float64, na_value=np.nan)
        if column.dtype.kind == "m":
            return column.dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
        if self.storage(col) is Storage.DATES:
            times = pd.to_datetime(self.text(col), utc=True, format="mixed")
            return (times - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy(np.float64) / SECONDS_IN_A_DAY
        numbers, is_invalid = self._parsed(col)
        if is_invalid.any():
            row = is_invalid.argmax()
            raise ValueError(
                f"{column.iloc[row]!r} in column {self.names[col]!r}, row {column.index[row]}, is not a "
                "number; correct it, or declare it with missing="
            )
        return numbers

    def _parsed(self, col: int) -> tuple[Array, Array]:
        """Return the numbers in a column of text or objects, and a mask of the cells that are not numbers."""
        codes, values = pd.factorize(self.text(col))
        numbers = pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(np.float64)
        is_invalid = np.isnan(numbers) & np.array([not is_missing(value) for value in values], bool)
        return numbers[codes], is_invalid[codes]

    def _storage(self, col: int) -> Storage:
        column = self.columns[col]
        # Booleans are categories, as they are in a file. In a wide table they are numeric indicators.
        if column.dtype.kind in "iuf" or (column.dtype.kind == "b" and len(self.names) > MAX_NARROW_COLUMNS):
            return Storage.NUMBERS
        if column.dtype.kind == "c":
            raise ValueError(f"column {self.names[col]!r} holds complex numbers")
        if infer_dtype(column).startswith(("date", "time", "period")):
            return Storage.DATES
        if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind == "b":
            return Storage.TEXT
        numbers, is_invalid = self._parsed(col)
        is_numeric = (~np.isnan(numbers)).sum() >= max(is_invalid.sum(), 1)
        return Storage.NUMBERS if is_numeric and not is_mixed_scale(self.text(col)) else Storage.TEXT


def points_from_frame(frame: pd.DataFrame, options: ColumnOptions, has_index: bool) -> Points:
    """Return the `Points` of a DataFrame.

    `has_index` says whether its index is meant as the rows' ids. If not, a first column of unique names may
    give them.
    """
    notes: list[str] = []
    if options.transpose:
        frame, options, notes = _transposed(frame, options, has_index)
        has_index = True
    if frame.empty:
        raise ValueError(
            f"the table has {len(frame):,} rows and {frame.shape[1]:,} columns, so nothing to cluster"
        )
    names = list(map(str, frame.columns))
    if all(isinstance(dtype, pd.SparseDtype) and dtype.fill_value == 0 for dtype in frame.dtypes):
        return points_from_matrix(frame.sparse.to_coo(), options, frame.index.to_numpy(copy=True), names)
    if len(names) == len(frame) and set(names) == set(map(str, frame.index)) and not options.columns:
        matrix = frame.apply(pd.to_numeric, errors="coerce").to_numpy(np.float64, na_value=np.nan)
        # A numeric matrix with the same items on both axes: a column named "id" or "class" is an item too.
        if np.isnan(matrix).sum() == frame.isna().to_numpy().sum():
            return points_from_matrix(matrix, options, frame.index.to_numpy(copy=True), names)

    if words := word_codes(options.missing):
        frame = frame.mask(frame.isin(words))
    frame, options = _expanded(frame, options, notes)
    table = FrameTable(frame)
    roles = choose_roles(table, options, has_index)
    are_sparse = all(isinstance(table.columns[col].dtype, pd.SparseDtype) for col in roles.numbers)
    if len(roles.numbers) > MAX_NARROW_COLUMNS and are_sparse:
        columns = [sparse.csc_array(table.numbers(col)[:, None]) for col in roles.numbers]
        X = sparse.hstack(columns, format="csr")
    else:
        X = np.column_stack([np.empty((len(frame), 0)), *map(table.numbers, roles.numbers)])
    ids = frame.index if roles.id is None else table.columns[roles.id]
    points = points_from_roles(X, ids.to_numpy(copy=True), table, roles, options)
    points.notes[:0] = notes
    is_for_prediction = options.categories is not None
    if has_index and not is_for_prediction:
        # In repeated measures, each subject, such as a patient, has several rows. A level of the index may
        # name the subjects if it has many values, each on at least two rows on average.
        for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
            if MAX_ORDINAL_VALUES < level.nunique() <= len(level) / 2:
                points.subjects.setdefault(str(level.name or "index"), level.map(str).to_numpy(object))
    if not is_for_prediction:
        points.attributes = _unused_columns(table, roles)
    if options.truth in table.names:
        points.attributes[options.truth] = table.text(table.names.index(options.truth))
    return points


def _unused_columns(table: FrameTable, roles: Roles) -> dict[str, Array]:
    """Return the columns that are not features but may describe the clusters, such as a species."""
    taken = {*roles.numbers, *roles.categories, roles.id}
    columns = [(col, column) for col, column in enumerate(table.columns) if col not in taken]
    kept = {}
    for col, column in columns[:MAX_NARROW_COLUMNS]:
        if column.dtype.kind in "mM" or not _holds_scalars(column):
            continue
        # Numbers stay numbers, since converting them to text is slow.
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
        kept[table.names[col]] = column.to_numpy(copy=True) if is_plain else table.text(col)
    return kept


def _expanded(
    frame: pd.DataFrame, options: ColumnOptions, notes: list[str]
) -> tuple[pd.DataFrame, ColumnOptions]:
    """Return the frame with its vectors and multiple-choice answers expanded, and the updated `options`."""

    def answers_in(col: int) -> Array | None:
        column = frame.iloc[:, col]
        return FrameTable(column.to_frame()).text(0) if _holds_scalars(column) else None

    # Numeric columns are candidates only in new rows for prediction: a column that had cells such as "1,3"
    # in the clustered table looks numeric if each of the new rows has only one answer.
    candidates = {
        col: str(frame.columns[col])
        for col, dtype in enumerate(frame.dtypes)
        if dtype.kind == "O" or options.categories
    }
    expanded, options = expand_columns(
        candidates, lambda col: _vectors(frame.iloc[:, col]), answers_in, options, notes
    )
    for col, new in expanded.items():
        added = pd.DataFrame(new, frame.index)
        frame = pd.concat([frame.iloc[:, :col], added, frame.iloc[:, col + 1 :]], axis=1)
    return frame, options


def _holds_scalars(column: pd.Series) -> bool:
    return all(map(is_scalar, column.iloc[:100]))


def _vectors(column: pd.Series) -> Array | None:
    """Return the column as a matrix if its cells are numeric vectors of one length, and otherwise None."""
    present = column.notna().to_numpy()
    first = column.iloc[present.argmax()]
    if not isinstance(first, list | tuple | np.ndarray) or np.asarray(first).dtype.kind not in "iuf":
        return None
    vectors = np.full((len(column), len(first)), np.nan)
    try:
        vectors[present] = np.stack(column[present].tolist())
    except (TypeError, ValueError):
        return None  # the lists differ in length
    return vectors


def _transposed(
    frame: pd.DataFrame, options: ColumnOptions, has_index: bool
) -> tuple[pd.DataFrame, ColumnOptions, list[str]]:
    """Return the transposed frame, the options that apply to it, and notes on what was left out."""
    table = FrameTable(frame)
    name_col = column_index(options.id, table.names) if options.id else None  # it holds the features' names
    if name_col is None and not has_index and table.storage(0) is Storage.TEXT:
        name_col = 0
    kept, options, notes = columns_to_transpose(
        table.names, name_col, lambda col: table.storage(col) is Storage.NUMBERS, options
    )
    features = frame.index if name_col is None else table.text(name_col)
    values = np.array([table.numbers(col) for col in kept])
    return pd.DataFrame(values, [table.names[col] for col in kept], features), options, notes
