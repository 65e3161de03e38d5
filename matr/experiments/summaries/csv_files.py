"""CSV files in which text stays text: a cell that a spreadsheet would run gets a leading apostrophe."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from matr._utils.atomic import write_text
from matr._utils.text import is_formula

if TYPE_CHECKING:  # the rule `study` does without pandas, which is slow to import
    import pandas as pd


def escaped(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and is_formula(cell.lstrip("'")) else cell


def unescaped(cell: Any) -> Any:
    return cell.removeprefix("'") if isinstance(cell, str) and is_formula(cell.lstrip("'")) else cell


def with_text(table: "pd.DataFrame", change: Callable[[Any], Any]) -> "pd.DataFrame":
    """Return `table` with `change` applied to its headings and to the columns that can hold text."""
    table = table.rename(columns=change)
    for index, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            table.isetitem(index, table.iloc[:, index].map(change).to_numpy())
    return table


def write_csv(path: str | Path, table: "pd.DataFrame", float_format: str) -> None:
    text = with_text(table, escaped).to_csv(index=False, float_format=float_format, lineterminator="\n")
    write_text(path, text)
