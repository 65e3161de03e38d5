"""Recognise dates, whether they are written out or stored as numbers."""

import re

import numpy as np

from matr._utils.matrices import Array
from matr.io._names import words

# Ranges of the numbers that may stand for dates. A spreadsheet stores a date as a serial day, counted
# from 1900, and a Unix timestamp counts the seconds since 1970.
SERIAL_DAYS = (3_000, 60_000)  # 1908 to 2064
RECENT_SERIAL_DAYS = (36_526, 49_310)  # 2000 to 2034: narrow enough to suspect dates under any column name
YYYYMMDD_RANGE = (19_000_101, 21_001_231)
MIN_TIMESTAMP = 1e8  # in 1973; smaller numbers are more likely to be ids or amounts

# The start of a date or time that is written out.
_DATE = re.compile(
    r"""
      (?P<iso>\d{4}-\d\d-\d\d)                  # 2021-03-09
    | \d{4}[-/.]\d\d?[-/.]\d\d?                 # 2021/3/9
    | \d\d?[-/.]\d\d?[-/.]\d{2,4}               # 9.3.2021
    | \d\d?:\d\d                                # 14:30
    | \d\d?[ -][A-Z][a-z]{2}[ -]\d\d            # 9 Mar 2021
    | (?:19|20)\d\d(?:-[01]\d|[- ]?Q[1-4])$     # 2021-03 or 2021 Q1
    """,
    re.VERBOSE,
)
# A valid day such as 20210309. pandas appends ".0" to the whole numbers of a column with missing values.
YYYYMMDD = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\.0)?")
# A word that suggests dates when it occurs in a column's name.
_DATE_WORD = re.compile(
    r"(?:start|end|birth|order|due)?dates?|date(?:time|of\w*)|timestamp|time|ts|day|dob|born|birth(?:day)?"
    r"|created|updated|modified|joined|since|when|datum|fecha"
)
# These words also occur in the names of measurements, such as "reaction time" and "steps per day".
_AMBIGUOUS_WORDS = {"time", "day", "since", "birth", "at", "on"}


def is_date(cell: str, iso_only: bool = False) -> bool:
    """Return whether the cell starts with a date or a time; with `iso_only`, with YYYY-MM-DD."""
    found = _DATE.match(cell)
    return found is not None and (not iso_only or found["iso"] is not None)


def is_date_name(name: str) -> bool:
    """Return whether a column's name suggests dates, as "order_date" and "paid at" do."""
    parts = words(name)
    return any(map(_DATE_WORD.fullmatch, parts)) or (len(parts) > 1 and parts[-1] in ("at", "on"))


def are_numeric_dates(name: str, numbers: Array) -> bool:
    """Return whether the name suggests dates and the numbers are serial days, YYYYMMDD or timestamps."""
    if not is_date_name(name):
        return False
    is_ambiguous = not _AMBIGUOUS_WORDS.isdisjoint(words(name)) and "date" not in name.lower()
    spans = [RECENT_SERIAL_DAYS if is_ambiguous else SERIAL_DAYS, YYYYMMDD_RANGE, (MIN_TIMESTAMP, np.inf)]
    return any(all_within(numbers, span) for span in spans)


def all_within(numbers: Array, span: tuple[float, float]) -> bool:
    """Return whether there are numbers other than NaN, and all of those lie in the closed interval."""
    present = numbers[~np.isnan(numbers)]
    return bool(len(present) and span[0] <= present.min() and present.max() <= span[1])
