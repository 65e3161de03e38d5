"""Detect the kind of each column of a table, mainly from its values and partly from its name.

The kind says what the column holds, such as measurements, categories or dates. A code is an identifier that
is written with digits, such as a postcode or an account number, and so could be mistaken for a measurement.
"""

import re
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from matr._utils.matrices import Array
from matr._utils.samples import SAMPLE_ROWS, one_copy, subsample
from matr.io._dates import YYYYMMDD, are_numeric_dates, is_date
from matr.io._names import is_id_name, words
from matr.io._numbers import coerce_floats, is_missing, is_number

# A table with more columns than this is taken to hold features of one sort, such as words, genes or pixels,
# so it is not searched for numbers that are dates or postcodes.
MAX_NARROW_COLUMNS = 50
MAX_CATEGORIES = 100  # a column with more distinct values holds names or codes, and is not categorical
# The most distinct values in an ordinal column, and the most options in a multiple-choice question.
MAX_ORDINAL_VALUES = 20
MAX_SCALE_VALUES = 11  # the number of values on the longest usual rating scale, 0 to 10
# Whole numbers are counts only if their lower quartile is at most this. Above it, the step from one value to
# the next is too small to matter, and they are treated as measurements.
SMALL_COUNT = 10
# Whole numbers that never repeat are serial numbers if random values in their range would give at least this
# many equal pairs. The chance that a measurement has none is then about e⁻¹⁰.
MIN_EXPECTED_REPEATS = 10
LONG_CODE_DIGITS = 9  # fixed-length numbers this long are codes, such as phone or account numbers
ALL_ROWS = slice(None)

# The following patterns match a column's name after `_normalised`: lower-case words, separated by spaces.
_CODE_WORD = r"(?:no|nr|num|number|code|ref|key)"  # the last word of a name such as "order no"
# These may name an id or a measurement: a musical key, a UV index, or the gas NO.
_AMBIGUOUS_ID_NAME = re.compile(r"key|index|idx|row|sample|no|nr|number")
# A subject: a person or thing that rows may belong to. The group matches the last word of "customer no".
_SUBJECT_NAME = re.compile(
    r"(?:customer|cust|client|account|acct|member|user|patient|subject|participant|respondent|employee"
    r"|student|person|household|store|shop|order|invoice|ticket|policy|serial|record|case|sample)"
    rf" ?({_CODE_WORD})?"
)
_POSTCODE_NAME = re.compile(rf"(?:.* )?(?:zip|post ?code|postal|plz|fips|zcta)(?: ?{_CODE_WORD}| 5)?")
_PHONE_NAME = re.compile(rf"(?:.* )?(?:(?:tele)?phone|tel|mobile|fax)(?: ?{_CODE_WORD}| \d)?")
_CODE_NAME = re.compile(rf".* {_CODE_WORD}")  # such as "part number"
# The name of a categorical column whose values are often written as whole numbers.
_CATEGORY_NAME = re.compile(
    r"(?:.* )?(?:code|type|region|state|country|channel|department|occupation|ethnicity)"
)
# A calendar period. The group matches if it is a year.
_PERIOD_NAME = re.compile(r"(?:fiscal |calendar |survey )?(?:(year|yr)|month|quarter|week|weekday|wave)")
# Amounts often have nine digits, or fall in the range of a spreadsheet's serial days.
AMOUNT_NAME = re.compile(r"salary|income|wage|pay|price|cost|amount|revenue|(?<!ac)count|total", re.I)
# The word for a latitude or a longitude within a name. The group matches if it is a latitude.
_COORDINATE_NAME = re.compile(r"\b(?:(lat|latitude)|lon|lng|long|longitude)\b")


class Kind(StrEnum):
    """What a column means, which decides how it is used in clustering."""

    MEASUREMENT = auto()
    COUNT = auto()
    ORDINAL = auto()
    FLAG = auto()  # a binary column, such as yes or no
    CATEGORY = auto()
    IDENTIFIER = auto()
    DATE = auto()
    COORDINATE = auto()  # a latitude or a longitude
    TEXT = auto()


class Storage(Enum):
    """How a column's values are stored, whatever they mean."""

    NUMBERS = auto()
    TEXT = auto()
    DATES = auto()


class Table(ABC):
    """The view of a table that detection needs, whether it comes from a file or from a DataFrame."""

    names: list[str]
    n_rows: int

    @abstractmethod
    def storage(self, col: int) -> Storage: ...

    @abstractmethod
    def text(self, col: int, rows: Array | slice = ALL_ROWS) -> Array:
        """Return some rows of a column as strings, with "" for an empty cell."""

    @cached_property
    def examined(self) -> Array:
        """The rows from which kinds are detected: one copy of the table."""
        return one_copy(map(self.text, range(len(self.names))), self.n_rows)

    def cells(self, col: int) -> Array:
        return self.text(col, self.examined)

    def sample(self, col: int) -> Array:
        return self.text(col, subsample(self.examined))


class Subtype(Enum):
    """The sorts of identifier and date that are treated differently from the rest of their kind."""

    NAMED_ID = auto()  # an identifier that was recognised by its name
    DIGIT_CODE = auto()  # an identifier that was recognised by its fixed number of digits
    POSTCODE = auto()
    CALENDAR_PERIOD = auto()  # a year, quarter, month or week, written as a whole number


class Detection(NamedTuple):
    """A detected kind, with the reason that is shown to the user."""

    kind: Kind
    reason: str
    subtype: Subtype | None = None


@dataclass
class Column:
    """What is known about one column of a table, and whether it is used."""

    name: str
    kind: Kind
    reason: str = ""  # why it has this kind, in words for the user
    left_out: str | None = None  # why it is not a feature, in words for the user; None if it is one
    is_id: bool = False  # whether it gives the rows' ids
    is_declared: bool = False  # whether the user set its kind, through `types` or by choosing a text column
    subtype: Subtype | None = None

    @property
    def is_provisional(self) -> bool:
        """Whether the kind is still to be detected from the column's numbers, once they are parsed."""
        return not self.reason

    def set_kind(self, detection: Detection) -> None:
        self.kind, self.reason, self.subtype = detection


_NAMED_ID = Detection(Kind.IDENTIFIER, "named like an id", Subtype.NAMED_ID)
_POSTCODES = Detection(Kind.IDENTIFIER, "postcodes", Subtype.POSTCODE)
_PERIODS = Detection(Kind.DATE, "calendar periods", Subtype.CALENDAR_PERIOD)
_CHECKBOX = Detection(Kind.FLAG, "ticked or empty")


def detect_kind(table: Table, col: int) -> Detection:
    """Return the kind of a column, as far as it can be told before its numbers are parsed.

    Numbers that are neither identifiers nor dates get a provisional kind with an empty reason, which
    `detect_numeric_kind` replaces later.
    """
    name, storage = table.names[col], table.storage(col)
    is_ambiguous = storage is Storage.NUMBERS and _AMBIGUOUS_ID_NAME.fullmatch(_normalised(name))
    if is_id_name(name) and (name or col == 0) and not is_ambiguous:
        return _NAMED_ID
    if storage is Storage.DATES:
        return Detection(Kind.DATE, "dates")
    if storage is Storage.TEXT:
        return _kind_of_text(name, table.cells(col))
    may_be_date_or_id = len(table.names) <= MAX_NARROW_COLUMNS or col == 0
    return (may_be_date_or_id and _kind_of_digits(table, col)) or Detection(Kind.MEASUREMENT, "")


def detect_numeric_kind(name: str, values: Array) -> Detection:
    """Return the kind of a column of parsed numbers: measurement, count, ordinal, flag or category."""
    n_rows, values = len(values), values[np.isfinite(values)]
    if not len(values):
        return Detection(Kind.MEASUREMENT, "numbers")
    are_whole = not (values % 1).any()
    if not are_whole and len(np.unique(values[:SAMPLE_ROWS])) > MAX_ORDINAL_VALUES:
        return Detection(Kind.MEASUREMENT, "numbers with fractions")
    distinct = np.unique(values)
    span = f"{distinct[0]:,.10g} to {distinct[-1]:,.10g}"
    if len(distinct) == 1:
        is_checkbox = distinct[0] == 1 and len(values) < n_rows
        return _CHECKBOX if is_checkbox else Detection(Kind.MEASUREMENT, "one value")
    if distinct.tolist() in ([0, 1], [1, 2], [-1, 1]):
        return Detection(Kind.FLAG, "two values")
    if len(distinct) <= len(values) / 3:  # the values are discrete: each occurs three times on average
        if are_whole and len(distinct) <= MAX_CATEGORIES and _CATEGORY_NAME.fullmatch(_normalised(name)):
            return Detection(Kind.CATEGORY, "named like a category")
        is_small = distinct[0] >= 0 and np.quantile(values, 1 / 4) <= SMALL_COUNT
        # Small counts are mostly near zero, whereas ratings spread over their scale.
        is_skewed_from_zero = distinct[0] == 0 and values.mean() < distinct[-1] / 3
        is_scale = distinct[-1] < MAX_SCALE_VALUES and not is_skewed_from_zero
        if are_whole and is_small and not is_scale and np.diff(distinct).min() == 1:
            return Detection(Kind.COUNT, f"whole numbers, {span}")
        if len(distinct) <= MAX_ORDINAL_VALUES:
            return Detection(Kind.ORDINAL, f"{len(distinct)} values, {span}")
    return Detection(Kind.MEASUREMENT, f"numbers, {span}")


def coordinate_pairs(names: list[str], X: Array) -> list[tuple[int, int]]:
    """Return the column indices of each pair of a latitude and a longitude.

    The two must have the same name apart from the word for the axis, and values that are valid as degrees.
    """
    pairs: dict[str, dict[str, int]] = {}  # by the rest of the name, and then by axis
    for col, name in enumerate(map(_normalised, names)):
        if word := _COORDINATE_NAME.search(name):
            axis, max_degrees = ("latitude", 90) if word[1] else ("longitude", 360)
            if not (np.abs(X[:, col]) > max_degrees).any():
                pairs.setdefault(_COORDINATE_NAME.sub("", name), {})[axis] = col
    return [(pair["latitude"], pair["longitude"]) for pair in pairs.values() if len(pair) == 2]


def is_mixed_scale(column: Array) -> bool:
    """Return whether a mostly numeric column is an ordinal scale with a word in it, such as 2, 3, 4, "more".

    The word must occur at least three times and in 2% of the rows. A rarer one is more likely a typo.
    """
    if len(set(column[:200])) > MAX_ORDINAL_VALUES:
        return False
    counts = Counter(column)
    word_counts = [count for cell, count in counts.items() if not is_number(cell) and not is_missing(cell)]
    return len(counts) <= MAX_ORDINAL_VALUES and max(word_counts, default=0) >= max(3, len(column) / 50)


def is_unique(column: Array) -> bool:
    return not pd.Series(column, dtype=object).duplicated().any()


def _normalised(name: str) -> str:
    """Return the name as lower-case words separated by spaces. A final "#" becomes "no"."""
    return " ".join(words(re.sub(r"#\s*$", " no", name)))


def _kind_of_text(name: str, cells: Array) -> Detection:
    counts = {value: count for value, count in Counter(cells).items() if not is_missing(value)}
    sample, n_present = subsample(np.array(list(counts), object), 200), sum(counts.values())
    if not counts:
        return Detection(Kind.TEXT, "empty")
    if np.mean([is_date(value) for value in sample]) > 1 / 2:
        return Detection(Kind.DATE, "dates")
    n_values = len({value.strip().casefold() for value in counts})
    if _POSTCODE_NAME.fullmatch(_normalised(name)) and n_values > 2:
        return _POSTCODES
    # A category's values repeat: there are at most half as many of them as there are cells.
    if n_values > MAX_CATEGORIES or n_values > max(n_present / 2, 2) or n_values == n_present:
        # Identifiers are single words with a digit or an @ in them, or phone numbers.
        if all(re.fullmatch(r"\S*[\d@]\S*|[-+()\d .x]+", value) for value in sample):
            return Detection(Kind.IDENTIFIER, "codes that few rows share")
        return Detection(Kind.TEXT, "names or free text")
    if n_values == 1:
        return _CHECKBOX if n_present < len(cells) else Detection(Kind.CATEGORY, "one value")
    if n_values == 2:
        return Detection(Kind.FLAG, "two values")
    return Detection(Kind.CATEGORY, f"{n_values} values")


def _kind_of_digits(table: Table, col: int) -> Detection | None:
    """Return the kind of a numeric column if it holds dates or identifiers, and otherwise None."""
    name, cells = _normalised(table.names[col]), table.sample(col)
    are_days = len(set(cells)) > 2 and all(YYYYMMDD.fullmatch(cell) or is_missing(cell) for cell in cells)
    if are_days or are_numeric_dates(table.names[col], coerce_floats(cells)):
        return Detection(Kind.DATE, "dates saved as numbers")
    # Remove the plus, spaces and hyphens of phone numbers, and the ".0" that pandas may have appended.
    digits = [re.sub(r"^\+|\.0$|(?<=\d)[- ]", "", cell) for cell in cells if not is_missing(cell)]
    if not digits:
        return None
    widths = np.array(list(map(len, digits)))
    is_whole = np.array([cell.isascii() and cell.isdecimal() for cell in digits])
    # Some postcodes and phone numbers have letters. The shortest usually have 4 and 7 digits.
    if is_whole.mean() > 1 / 2:
        if _POSTCODE_NAME.fullmatch(name) and np.median(widths) >= 4:
            return _POSTCODES
        if _PHONE_NAME.fullmatch(name) and np.median(widths) >= 7:
            return Detection(Kind.IDENTIFIER, "phone numbers")
        if (subject := _SUBJECT_NAME.fullmatch(name)) and subject[1]:
            return _NAMED_ID
    if not is_whole.all():
        return None

    numbers, n_values = np.array(digits, np.float64), len(set(digits))
    is_fixed_width, is_mostly_unique = np.ptp(widths) == 0, n_values >= 0.9 * len(digits)
    if period := _PERIOD_NAME.fullmatch(name):
        # Years come after 1500, and no other period is numbered beyond the 53 weeks of a year.
        return _PERIODS if (numbers.min() > 1500 if period[1] else numbers.max() <= 53) else None
    if _AMBIGUOUS_ID_NAME.fullmatch(name) and ((col == 0 and is_mostly_unique) or _count_rows(table, col)):
        return _NAMED_ID
    if n_values > MAX_ORDINAL_VALUES and _SUBJECT_NAME.fullmatch(name):
        return _NAMED_ID
    if is_fixed_width and n_values > 2:
        # A name such as "part number", or a leading zero, shows that the numbers are codes.
        is_code = widths[0] >= 4 and (_CODE_NAME.fullmatch(name) or any(cell[0] == "0" for cell in digits))
        is_long = widths[0] >= LONG_CODE_DIGITS and is_mostly_unique and len(digits) > MAX_ORDINAL_VALUES
        is_amount = AMOUNT_NAME.search(name) or not (numbers % 10).any()  # amounts may be rounded
        if is_code or (is_long and not is_amount):
            return Detection(Kind.IDENTIFIER, f"codes of {widths[0]} digits", Subtype.DIGIT_CODE)
    may_be_serial = n_values == len(cells) and len(table.names) > 1 and "rank" not in name
    if may_be_serial and _are_serial_numbers(coerce_floats(table.cells(col))):
        return Detection(Kind.IDENTIFIER, "row numbers")
    return None


def _count_rows(table: Table, col: int) -> bool:
    """Return whether the numbers are consecutive and each occurs equally often, as no measurement's do."""
    values, counts = np.unique(coerce_floats(table.cells(col)), return_counts=True)
    return bool((np.diff(values) == 1).all() and not np.ptp(counts))


def _are_serial_numbers(numbers: Array) -> bool:
    """Return whether distinct whole numbers count the rows, or are too dense to be a measurement.

    A measurement with so many values in so narrow a range would have repeated some of them.
    """
    if len(np.unique(numbers)) < len(numbers) or (numbers % 1 != 0).any():
        return False
    n = len(numbers)
    counts_rows = n > 5 and numbers.min() in (0, 1) and np.ptp(numbers) == n - 1
    n_pairs, n_possible_values = n * (n - 1) / 2, np.ptp(numbers) + 1
    return bool(counts_rows or n_pairs >= MIN_EXPECTED_REPEATS * n_possible_values)
