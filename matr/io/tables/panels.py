"""Find the columns that group a table's rows by subject, as in repeated measures and panel data.

A subject is a person or thing with several rows, such as a patient or a country. A panel has a row for each
subject at each time.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr._utils.samples import subsample
from matr.io.tables.kinds import (
    MAX_NARROW_COLUMNS,
    MAX_ORDINAL_VALUES,
    Column,
    Detection,
    Kind,
    Subtype,
    Table,
    is_unique,
)

MIN_PANEL_SUBJECTS = 10  # a column with fewer values may hold the clusters themselves
_PANEL_SUBJECTS = Detection(Kind.IDENTIFIER, "the subjects of a panel")
_PANEL_TIMES = Detection(Kind.DATE, "the times of a panel")


def subject_columns(table: Table, columns: list[Column], unassigned: set[int]) -> Iterator[int]:
    """Yield the indices of the columns that may say which subject each row belongs to.

    Only the `unassigned` columns are considered: those that the user neither chose nor left out.

    Such a column repeats many distinct values, or forms a panel with another column, which holds the times.
    The two columns of a panel are given the kinds identifier and date, unless the user declared their kinds.
    """
    for col in sorted(unassigned):
        column = columns[col]
        may_name_subjects = column.kind in (Kind.IDENTIFIER, Kind.TEXT, Kind.CATEGORY)
        if not may_name_subjects or column.subtype is Subtype.POSTCODE:
            continue
        codes, values = pd.factorize(table.cells(col))
        if len(values) < MIN_PANEL_SUBJECTS or np.median(np.bincount(codes)) < 2:
            continue
        others = (other for other in range(min(len(columns), MAX_NARROW_COLUMNS)) if other != col)
        time = next((other for other in others if _is_panel(codes, table, other)), None)
        if time is not None:
            for i, detection in (time, _PANEL_TIMES), (col, _PANEL_SUBJECTS):
                keeps_its_kind = columns[i].is_declared or columns[i].kind in (Kind.IDENTIFIER, Kind.DATE)
                if i in unassigned and not keeps_its_kind:
                    columns[i].set_kind(detection)
        if time is not None or len(values) > MAX_ORDINAL_VALUES:
            yield col


def _is_panel(subjects: Array, table: Table, col: int) -> bool:
    """Return whether the column holds the times of a panel whose `subjects` are given as integer codes.

    No subject may have two rows for one time, and at least half of the subject-time pairs must have a row.
    """
    for cells, own in (table.sample, subsample(subjects)), (table.cells, subjects):  # a sample is quicker
        times, values = pd.factorize(cells(col))
        is_half_full = 2 * len(subjects) >= (int(subjects.max()) + 1) * len(values)
        if not (is_half_full and is_unique(own * len(values) + times)):
            return False
    return True
