"""Decide whether a line that starts with a comment mark, # or %, is a comment, a header or a row of data.

Such a line is called marked here. It need not be a comment, since an id or a column's name may start so too.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from matr._utils.text import counted
from matr.io._numbers import is_missing, is_number, mostly_numbers
from matr.io._source import Source
from matr.io.tables.headers import has_words_above_numbers

COMMENT_MARKS = ("#", "%")
# A line in which the mark is followed by a space or by nothing, unlike in an id such as "#ff8800".
COMMENT_LINE = re.compile(r"^[ \t]*[#%]+(?:[ \t].*)?$", re.M)
_ERROR_CELL = re.compile(r"#N/A|#[A-Z/0]+[!?]", re.I)  # a spreadsheet's error, such as #DIV/0!
Row = tuple[int, list[str]]  # a line's number, and its cells


def has_comment_mark(row: list[str]) -> bool:
    return row[0].startswith(COMMENT_MARKS) and not _ERROR_CELL.fullmatch(row[0])


def is_prose(line: str, sep: str, is_spaced: bool) -> bool:
    """Return whether a `COMMENT_LINE` is ordinary text, and so is a comment whatever the user's options.

    It is if it lacks the separator, leaves a quote open, or has a space after the separator although the
    file's rows do not. `is_spaced` says whether they do. If the separator is a space, it always is.
    """
    if sep == " " or sep not in line.strip():
        return True
    return line.count('"') % 2 == 1 or (f"{sep} " in line and not is_spaced)


def without_comments(source: Source, rows: Iterable[Row], sample: list[Row], width: int) -> Iterator[Row]:
    """Yield the rows that are not comments.

    A line that starts with a mark is a comment unless it has the table's width and numbers in its numeric
    columns. If it has, `source.comments` decides. If that is None, the line is skipped when it looks like a
    row that was commented out and is otherwise kept, and a warning says which.
    """
    full_width = [row for _, row in sample if len(row) == width]
    unmarked_rows = [row for row in full_width if not has_comment_mark(row)]
    are_mostly_marked = 2 * len(unmarked_rows) <= len(full_width)
    if are_mostly_marked and source.comments is None and _are_marks_part_of_ids(full_width):
        yield from (entry for entry in rows if len(entry[1]) == width or not has_comment_mark(entry[1]))
        return
    body = np.array(unmarked_rows or full_width, dtype=object).reshape(-1, width)
    has_header = len(body) > 1 and has_words_above_numbers(body[0], body[1:])
    body = body[int(has_header) :]
    are_numbers = list(map(mostly_numbers, body.T))
    ids = set(body[:, :2].ravel())  # an edge list has ids in two columns
    first_unmarked = next((line for line, row in sample if not has_comment_mark(row)), 0)
    last_marked_above = max((line for line, _ in sample if line < first_unmarked), default=0)

    ambiguous: dict[bool, list[int]] = {True: [], False: []}  # line numbers, by whether the line was kept
    for line, row in rows:
        if not has_comment_mark(row):
            yield line, row
            continue
        if source.comments or len(row) != width:
            continue
        unmarked = [row[0].lstrip("#% "), *row[1:]]
        numeric = [cell for cell, is_numeric in zip(unmarked, are_numbers, strict=True) if is_numeric]
        fits_columns = all(is_number(cell) or is_missing(cell) for cell in numeric)
        if line == last_marked_above and not has_header and not any(map(is_number, numeric)):
            # The last marked line above a table that has no other header is its header.
            ambiguous[True] += [] if numeric else [line]
            yield line, row
        elif fits_columns:
            is_commented_out = are_numbers[0] or unmarked[0] in ids or (line < first_unmarked and has_header)
            is_row = source.comments is False or not is_commented_out
            ambiguous[is_row].append(line)
            if is_row:
                yield line, unmarked if are_numbers[0] else row
    if source.comments is None:
        source.warnings += [
            _ambiguity_warning(lines, are_rows) for are_rows, lines in ambiguous.items() if lines
        ]


def _are_marks_part_of_ids(rows: list[list[str]]) -> bool:
    """Return whether most marks are directly followed by a letter or digit, as in #hashtag or #ff8800."""
    starts = Counter(bool(re.match(r"[#%]\w", row[0])) for row in rows if has_comment_mark(row))
    return starts[True] > max(starts[False], 1)


def _ambiguity_warning(lines: list[int], are_rows: bool) -> str:
    action, advice = ("kept", "--comments skips") if are_rows else ("skipped", "--no-comments keeps")
    return (
        f"{action} {counted(len(lines), 'line')} with # or % at the start and the shape of a row, first on "
        f"line {lines[0]}; {advice} such lines"
    )
