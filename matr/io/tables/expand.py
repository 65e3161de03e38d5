"""Expand a column that has several values in each cell into one column for each value.

Two sorts of column are expanded: vectors, such as embeddings, and the answers to a multiple-choice question,
such as "1,3" or "Email;Phone". An answer lists some of the question's answer options, and each of those
becomes a column of 0 and 1.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr._utils.samples import subsample
from matr.io._numbers import is_missing
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.kinds import MAX_ORDINAL_VALUES

_NUMBERED_ANSWER = re.compile(r"[1-9]\d?(?:, ?[1-9]\d?)*")  # an answer such as "2" or "1, 3, 12"
NewColumns = dict[str, Array]  # by name


def expand_columns(
    candidates: Mapping[int, str],
    vectors_in: Callable[[int], Array | None],
    answers_in: Callable[[int], Array | None],
    options: ColumnOptions,
    notes: list[str],
) -> tuple[dict[int, NewColumns], ColumnOptions]:
    """Return the new columns that replace each expanded one, and `options` updated with their names.

    `candidates` maps the indices of the columns to examine to their names. Given an index, `vectors_in`
    returns the column as a matrix if it holds vectors, and `answers_in` returns its cells as text if they may
    be multiple-choice answers; otherwise they return None. The result lists the last column first, so that
    replacing one does not shift the indices of those that remain.
    """
    expanded = {}
    for col, name in reversed(list(candidates.items())):
        if name in (options.drop or []):
            continue
        new: NewColumns = {}
        if (vectors := vectors_in(col)) is not None:
            new = {f"{name}[{i}]": entries for i, entries in enumerate(vectors.T)}
        elif _may_be_multiple_choice(name, options) and (answers := answers_in(col)) is not None:
            new = _indicator_columns(name, answers, options, notes)
        if new:
            expanded[col] = new
            if options.columns and name in options.columns:
                others = [other for other in options.columns if other != name]
                options = replace(options, columns=[*others, *new])
    return expanded, options


def _may_be_multiple_choice(name: str, options: ColumnOptions) -> bool:
    """Return False if the user gave the column another use, or if it must stay whole for prediction."""
    # `categories` is set only for new rows, which need the same columns as the table that was clustered.
    was_used_whole = options.categories is not None and name in (options.columns or [])
    return not was_used_whole and name not in [options.id, options.truth, *options.types]


def _indicator_columns(name: str, cells: Array, options: ColumnOptions, notes: list[str]) -> NewColumns:
    """Return a column of "0" and "1" for each answer option, or no columns if the cells are not answers."""
    prefix = f"{name}: "
    if options.categories is not None:  # new rows get the answer options of the clustered table
        indicator_names = [column for column in options.columns or [] if column.startswith(prefix)]
        answer_options = [column.removeprefix(prefix) for column in indicator_names]
    else:
        answer_options = _detect_answer_options(cells)
    if not answer_options:
        return {}
    notes.append(f"column {name!r} was read as multiple-choice answers, with a flag for each option")
    if answer_options[0].isdecimal():
        notes[-1] += "; --decimal ',' reads them as numbers"
    codes, values = pd.factorize(cells)
    answers = [None if is_missing(value) else _split_answer(value) for value in values]
    indicators = {}
    for option in answer_options:
        by_answer = ["" if answer is None else str(int(option in answer)) for answer in answers]
        indicators[prefix + option] = np.array(by_answer, object)[codes]
    return indicators


def _split_answer(cell: str) -> list[str]:
    """Return the answer options in a cell. Commas separate them only if it has no ";" or "|"."""
    separators = "[;|]" if re.search("[;|]", cell) else ","
    return [part.strip() for part in re.split(separators, cell.removesuffix(".0")) if part.strip()]


def _detect_answer_options(cells: Array) -> list[str]:
    """Return the sorted answer options if each cell lists some of the same few, and otherwise nothing."""
    if not re.search("[,;|]", "".join(subsample(cells))):
        return []
    values = [value for value in set(cells) if not is_missing(value)]
    answers = list(map(_split_answer, values))
    answer_options = {option for answer in answers for option in answer}
    alone = {answer[0] for answer in answers if len(answer) == 1}
    together = {option for answer in answers if len(answer) > 1 for option in answer}
    if not 2 < len(answer_options) <= MAX_ORDINAL_VALUES:
        return []
    if any(len(set(answer)) < len(answer) for answer in answers):  # no answer lists an option twice
        return []
    if all(map(_NUMBERED_ANSWER.fullmatch, values)):
        # "1,3" could be a number with a decimal comma. But options are always listed in ascending order,
        # and a column in which only 5 follows the comma holds halves.
        is_ordered = all(answer == sorted(answer, key=int) for answer in answers)
        are_halves = all(answer[1:] in ([], ["5"]) for answer in answers)
        are_small = max(map(int, answer_options)) <= MAX_ORDINAL_VALUES
        are_all_pairs = not alone and max(map(len, answers)) <= 2
        are_answers = is_ordered and are_small and not are_halves and not are_all_pairs
        return sorted(answer_options, key=int) if are_answers else []
    # Options combine freely, whereas a value such as "Austin, TX" always has the same number of parts.
    combine_freely = 2 * len(alone & together) >= len(answer_options) or len(set(map(len, answers))) > 2
    have_letters = all(re.search(r"[^\W\d]", option) for option in answer_options)
    return sorted(answer_options) if have_letters and combine_freely else []
