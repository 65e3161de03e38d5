"""Detect the separator of delimited text, and split its lines into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from matr.io._source import HEAD_LINES, Source
from matr.io.tables.comments import COMMENT_LINE, COMMENT_MARKS, Row, is_prose

# The candidates, in order of preference on a tie: the later ones also occur inside values.
SEPARATORS = ("\t", ";", "|", ",", " ", ":")
SAMPLE_CHARACTERS = 20_000_000  # the sample comes from this much of the text, to avoid copying all of it


def text_rows(source: Source) -> Iterator[Row]:
    """Return the rows of the text, and set `source.sep` if the user did not give it."""
    text = source.text
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to declare the separator
        source.sep, text = source.sep or hint[1], text[hint.end() - 1 :]
    if any(mark in text for mark in ("#", "//", "```")):
        # Remove // comments, Markdown's code fences, and # comments that follow a number at a line's end.
        text = re.sub(r"^[ \t]*(?://|```\w*)(?:[ \t].*)?$", "", text, flags=re.M)
        text = re.sub(r'(?<=\d)[ \t]+#[ \t][^"\n,;]*$', "", text, flags=re.M)
    lines = filter(str.strip, io.StringIO(text[:SAMPLE_CHARACTERS]))
    data_lines = (line for line in lines if not line.lstrip().startswith(COMMENT_MARKS))
    sample = list(islice(data_lines, HEAD_LINES))
    if len(sample) < 2:  # nearly every line starts with # or %, so those are part of the ids
        sample = list(islice(filter(str.strip, io.StringIO(text[:SAMPLE_CHARACTERS])), HEAD_LINES))
    n_ending_in_semicolon = sum(line.strip().partition(";")[1:] == (";", "") for line in sample)
    if n_ending_in_semicolon >= max(len(sample) - 1, 1):
        text = re.sub(r";[ \t]*$", "", text, flags=re.M)  # the semicolons only end the lines
        sample = [line.rstrip("; \t\n") + "\n" for line in sample]
    source.sep = sep = source.sep or _detect_separator(sample)
    if any(mark in text for mark in COMMENT_MARKS):
        is_spaced = any(f"{sep} " in line for line in sample)
        text = COMMENT_LINE.sub(lambda found: _without_prose(found[0], sep, is_spaced), text)
    return _split(io.StringIO(text), sep)


def _split(lines: Iterable[str], sep: str) -> Iterator[Row]:
    """Yield the line number and the stripped cells of each row that is not empty."""
    if sep == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=sep, skipinitialspace=True)
    last = 0
    for row in reader:
        row = [cell.strip() for cell in row]
        if any(row):
            yield last + 1, row
        last = reader.line_num


def _without_prose(line: str, sep: str, is_spaced: bool) -> str:
    """Return "" for a comment line of ordinary text, and the line itself if it may be a row or a header."""
    if sep == " " and "id" in line.lower().split():  # a header, as numpy.savetxt writes it
        return re.sub(r"^\s*#\s+", "#", line)
    return "" if is_prose(line, sep, is_spaced) else line


def _detect_separator(sample: list[str]) -> str:
    """Return the separator that splits the most lines into the most consistent number of cells."""
    sample = [re.sub(r'(?<!\w)"[^"]*"(?!\w)', "text", line) for line in sample]  # ignore quoted text

    def consistency(sep: str) -> float:
        try:
            rows = [row for _, row in _split(sample, sep)]
        except csv.Error:  # a wrong separator leaves a long line whole, which is too long for a cell
            return 0
        if sep == "," and _splits_decimal_commas(rows):
            return 0
        share_split = np.mean([len(row) > 1 for row in rows]) if rows else 0
        if share_split < 0.5:
            return 0
        n_of_usual_width = Counter(map(len, rows)).most_common(1)[0][1]
        # Splitting at all weighs more than equal widths, since some rows of an edge list may lack a weight.
        return 0.6 * share_split + 0.4 * n_of_usual_width / len(rows)

    scores = {sep: consistency(sep) for sep in SEPARATORS}
    best = max(scores.values())
    # A title may have commas or spaces but lack the true separator, so scores near the best count as ties.
    tolerance = max(0.1, 2 / max(len(sample), 5))
    return next(sep for sep, score in scores.items() if score >= best - tolerance)


def _splits_decimal_commas(rows: list[list[str]]) -> bool:
    """Return whether the rows were split at decimal commas, which turns "1,5 2,5" into 1, "5 2" and 5."""
    return sum(bool(re.fullmatch(r"\d+ +-?\d+", cell)) for row in rows for cell in row) >= len(rows) / 2
