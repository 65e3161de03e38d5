"""A DataFrame as a table of points."""

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_scalar
from scipy import sparse

from matr._matrices import Array
from matr.io._names import position
from matr.io._numbers import is_missing
from matr.io.tables.columns import Choice, Roles, choose_roles, columns_to_transpose, with_parts
from matr.io.tables.kinds import FEW_LEVELS, WIDE, Storage, are_levels
from matr.io.tables.missing import as_words
from matr.io.tables.points import Points, points_from_matrix, points_from_roles
from matr.io.tables.spread import entry_names, ticked_options

SECONDS_IN_A_DAY = 86_400


class FrameTable:
    def __init__(self, frame: pd.DataFrame) -> None:
        self.names = list(map(str, frame.columns))
        self.columns = [column for _, column in frame.items()]
        self._storages: dict[int, Storage] = {}

    def storage(self, at: int) -> Storage:
        if at not in self._storages:
            self._storages[at] = self._storage(at)
        return self._storages[at]

    def text(self, at: int, n_rows: int | None = None) -> Array:
        column = self.columns[at].iloc[:n_rows]
        try:
            codes, values = pd.factorize(column)
        except TypeError:  # lists and dictionaries
            codes, values = pd.factorize(column.map(str))
        return np.array([*map(str, values), ""], dtype=object)[codes]

    def numbers(self, at: int) -> Array:
        column = self.columns[at]
        if column.dtype.kind in "biuf":
            return column.to_numpy(np.float64, na_value=np.nan)
        if column.dtype.kind == "m":
            return column.dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
        if self.storage(at) is Storage.DATES:
            times = pd.to_datetime(self.text(at), utc=True, format="mixed")
            return (times - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy(np.float64) / SECONDS_IN_A_DAY
        numbers, is_stray = self._parsed(at)
        if is_stray.any():
            row = is_stray.argmax()
            raise ValueError(
                f"{column.iloc[row]!r} in column {self.names[at]!r}, row {column.index[row]}, is not a "
                "number; correct it, or declare it with missing="
            )
        return numbers

    def _parsed(self, at: int) -> tuple[Array, Array]:
        """The numbers in a column of text or objects, and where it has something else."""
        codes, values = pd.factorize(self.text(at))
        numbers = pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(np.float64)
        is_stray = np.isnan(numbers) & np.array([not is_missing(value.strip()) for value in values], bool)
        return numbers[codes], is_stray[codes]

    def _storage(self, at: int) -> Storage:
        column = self.columns[at]
        # Yes and no are categories, as they are in a file; very many of them are indicators.
        if column.dtype.kind in "iuf" or (column.dtype.kind == "b" and len(self.names) > WIDE):
            return Storage.NUMBERS
        if column.dtype.kind == "c":
            raise ValueError(f"column {self.names[at]!r} holds complex numbers")
        if infer_dtype(column).startswith(("date", "time", "period")):
            return Storage.DATES
        if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind == "b":
            return Storage.TEXT
        numbers, is_stray = self._parsed(at)
        is_numeric = (~np.isnan(numbers)).sum() >= max(is_stray.sum(), 1)
        return Storage.NUMBERS if is_numeric and not are_levels(self.text(at)) else Storage.TEXT


def points_from_frame(frame: pd.DataFrame, choice: Choice, has_index: bool) -> Points:
    """Unless it `has_index`, a first column of unique names gives the ids."""
    notes: list[str] = []
    if choice.transpose:
        frame, choice, notes = _transposed(frame, choice, has_index)
        has_index = True
    if frame.empty:
        raise ValueError(
            f"the table has {len(frame):,} rows and {frame.shape[1]:,} columns, so nothing to cluster"
        )
    names = list(map(str, frame.columns))
    if all(isinstance(dtype, pd.SparseDtype) and dtype.fill_value == 0 for dtype in frame.dtypes):
        return points_from_matrix(frame.sparse.to_coo(), choice, frame.index.to_numpy(copy=True), names)
    if len(names) == len(frame) and set(names) == set(map(str, frame.index)) and not choice.columns:
        matrix = frame.apply(pd.to_numeric, errors="coerce").to_numpy(np.float64, na_value=np.nan)
        if np.isnan(matrix).sum() == frame.isna().to_numpy().sum():  # items by items, whatever their names
            return points_from_matrix(matrix, choice, frame.index.to_numpy(copy=True), names)

    if words := as_words(choice.missing):
        frame = frame.mask(frame.isin(words))
    frame, choice = _spread(frame, choice, notes)
    table = FrameTable(frame)
    roles = choose_roles(table, choice, has_index)
    are_sparse = all(isinstance(table.columns[at].dtype, pd.SparseDtype) for at in roles.numbers)
    if len(roles.numbers) > WIDE and are_sparse:
        columns = [sparse.csc_array(table.numbers(at)[:, None]) for at in roles.numbers]
        X = sparse.hstack(columns, format="csr")
    else:
        X = np.column_stack([np.empty((len(frame), 0)), *map(table.numbers, roles.numbers)])
    ids = frame.index if roles.id is None else table.columns[roles.id]
    points = points_from_roles(X, ids.to_numpy(copy=True), table, roles, choice)
    points.notes[:0] = notes
    if has_index and choice.categories is None:
        for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
            if FEW_LEVELS < level.nunique() <= len(level) / 2:
                points.subjects.setdefault(str(level.name or "index"), level.map(str).to_numpy(object))
    if choice.categories is None:  # new rows are not described
        points.attributes = _left_out(table, roles)
    if choice.truth in table.names:
        points.attributes[choice.truth] = table.text(table.names.index(choice.truth))
    return points


def _left_out(table: FrameTable, roles: Roles) -> dict[str, Array]:
    """Columns that may tell what the clusters are, such as a species or a document's text."""
    taken = {*roles.numbers, *roles.categories, roles.id}
    columns = [(at, column) for at, column in enumerate(table.columns) if at not in taken]
    kept = {}
    for at, column in columns[:WIDE]:
        if column.dtype.kind in "mM" or not all(map(is_scalar, column.iloc[:100])):
            continue
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"  # slow to turn into text
        kept[table.names[at]] = column.to_numpy(copy=True) if is_plain else table.text(at)
    return kept


def _spread(frame: pd.DataFrame, choice: Choice, notes: list[str]) -> tuple[pd.DataFrame, Choice]:
    """Vectors, as embeddings are stored, and ticked options get a column each."""
    for at in reversed(
        [at for at, dtype in enumerate(frame.dtypes) if dtype.kind == "O" or choice.categories]
    ):
        column, name = frame.iloc[:, at], str(frame.columns[at])
        parts = None if name in (choice.drop or []) else _entries(name, column)
        may_be_ticks = name not in (choice.columns or []) or choice.categories is None
        if not parts and may_be_ticks and all(map(is_scalar, column.iloc[:100])):
            parts = ticked_options(name, FrameTable(column.to_frame()).text(0), choice, notes)
        if parts:
            added = pd.DataFrame(parts, frame.index)
            frame = pd.concat([frame.iloc[:, :at], added, frame.iloc[:, at + 1 :]], axis=1)
            choice = with_parts(choice, name, list(parts))
    return frame, choice


def _entries(name: str, column: pd.Series) -> dict[str, Array] | None:
    present = column.notna().to_numpy()
    first = column.iloc[present.argmax()]
    if not isinstance(first, list | tuple | np.ndarray) or np.asarray(first).dtype.kind not in "iuf":
        return None
    vectors = np.full((len(column), len(first)), np.nan)
    try:
        vectors[present] = np.stack(column[present].tolist())
    except (TypeError, ValueError):
        return None  # lists of several lengths are no vectors
    return dict(zip(entry_names(name, len(first)), vectors.T, strict=True))


def _transposed(
    frame: pd.DataFrame, choice: Choice, has_index: bool
) -> tuple[pd.DataFrame, Choice, list[str]]:
    table = FrameTable(frame)
    key = position(choice.id, table.names) if choice.id else None
    if key is None and not has_index and table.storage(0) is Storage.TEXT:
        key = 0
    kept, choice, notes = columns_to_transpose(
        table.names, key, lambda at: table.storage(at) is Storage.NUMBERS, choice
    )
    features = frame.index if key is None else table.text(key)
    values = np.array([table.numbers(at) for at in kept])
    return pd.DataFrame(values, [table.names[at] for at in kept], features), choice, notes
