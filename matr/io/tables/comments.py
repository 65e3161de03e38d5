"""Lines that start with # or %, which may be comments, a header or rows."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from matr._text import counted
from matr.io._numbers import is_missing, is_number, mostly_numbers
from matr.io._source import Source
from matr.io.tables.headers import heads_numbers

MARKS = ("#", "%")
_ERROR_CELL = re.compile(r"#N/A|#[A-Z/0]+[!?]", re.I)  # as a spreadsheet writes it
Row = tuple[int, list[str]]  # a line's number, and its cells


def is_marked(row: list[str]) -> bool:
    return row[0].startswith(MARKS) and not _ERROR_CELL.fullmatch(row[0])


def without_comments(source: Source, rows: Iterable[Row], sample: list[Row], width: int) -> Iterator[Row]:
    """A marked line without the table's shape is a comment. For the others, a warning says which."""
    shaped = [row for _, row in sample if len(row) == width]
    plain = [row for row in shaped if not is_marked(row)]
    if 2 * len(plain) <= len(shaped) and source.comments is None and _are_tags(shaped):
        yield from (entry for entry in rows if len(entry[1]) == width or not is_marked(entry[1]))
        return
    body = np.array(plain or shaped, dtype=object).reshape(-1, width)
    has_header = len(body) > 1 and heads_numbers(body[0], body[1:])
    body = body[int(has_header) :]
    are_numbers, names = list(map(mostly_numbers, body.T)), set(body[:, :2].ravel())
    start = next((line for line, row in sample if not is_marked(row)), 0)
    last_leading = max((line for line, _ in sample if line < start), default=0)

    doubtful: dict[bool, list[int]] = {True: [], False: []}
    for line, row in rows:
        if not is_marked(row):
            yield line, row
            continue
        if source.comments or len(row) != width:
            continue
        unmarked = [row[0].lstrip("#% "), *row[1:]]
        numeric = [cell for cell, is_numeric in zip(unmarked, are_numbers, strict=True) if is_numeric]
        has_shape = all(is_number(cell) or is_missing(cell) for cell in numeric)
        if line == last_leading and not has_header and not any(map(is_number, numeric)):
            doubtful[True] += [] if numeric else [line]
            yield line, row
        elif has_shape:
            is_commented_out = are_numbers[0] or unmarked[0] in names or (line < start and has_header)
            is_row = source.comments is False or not is_commented_out
            doubtful[is_row].append(line)
            if is_row:
                yield line, unmarked if are_numbers[0] else row
    if source.comments is None:
        source.warnings += [_assumed(lines, are_rows) for are_rows, lines in doubtful.items() if lines]


def _are_tags(rows: list[list[str]]) -> bool:
    """Whether the marks belong to the ids, as in #hashtag, #ff8800 or #12."""
    starts = Counter(bool(re.match(r"[#%]\w", row[0])) for row in rows if is_marked(row))
    return starts[True] > max(starts[False], 1)


def _assumed(lines: list[int], are_rows: bool) -> str:
    action, other = ("kept", "--comments skips") if are_rows else ("skipped", "--no-comments keeps")
    return (
        f"{action} {counted(len(lines), 'line')} with # or % at the start and the table's shape, first line "
        f"{lines[0]}; {other} such lines"
    )
