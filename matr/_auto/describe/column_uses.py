"""The table that says how each of the input's columns was read and used, which becomes `columns_`."""

import pandas as pd

from matr._auto.prepare import Preparation
from matr._utils.text import clipped, listed
from matr.io.tables.points import Points

MAX_LINES = 30
# Notes that start like this only repeat the table of columns.
_REDUNDANT_NOTES = ("left out column", "used column", "took ids from", "took logarithms of the skewed")


def column_table(points: Points, preparation: Preparation) -> pd.DataFrame:
    logged = {points.columns[index] for index in preparation.indices[preparation.is_log_scaled]}
    rows = []
    for column in points.all_columns:
        reason = column.left_out or preparation.left_out.get(column.name)
        use = "ids" if column.is_id else "used, as logarithms" if column.name in logged else "used"
        if reason and not column.is_id:
            use = "left out" if reason == column.reason else f"left out: {reason.partition(';')[0]}"
        rows.append((column.name, str(column.kind), column.reason or "numbers", use))
    return pd.DataFrame(rows, columns=["column", "kind", "reason", "use"])


def condensed(table: pd.DataFrame) -> list[list[str]]:
    """Return a row for each column or, if they are many, one for all the columns of one kind and use."""
    if len(table) > MAX_LINES:
        table = table.groupby(["kind", "use"], sort=False, as_index=False).agg(
            column=("column", lambda names: listed([clipped(name, 20) for name in names], 2)),
            reason=("reason", lambda reasons: reasons.iloc[0] if reasons.nunique() == 1 else "their values"),
        )[table.columns]
    return [[clipped(name or "(no name)", 60), *rest] for name, *rest in table.itertuples(index=False)]


def notes_not_in_table(notes: list[str]) -> list[str]:
    return [note for note in notes if not note.startswith(_REDUNDANT_NOTES)]
