"""What a column's name says about it."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from matr._matrices import Array
from matr._text import listed
from matr.io._numbers import is_number

LABEL_NAMES = frozenset(
    [
        "class",
        "classes",
        "label",
        "labels",
        "target",
        "cluster",
        "community",
        "category",
        "group",
        "species",
        "truth",
    ]
)
_ID = re.compile(
    r"(?i:|id|id ?#|uuid|key|name|index|idx|row|rownames?|row[ ._]names?|sample|no\.?|nr\.?|unnamed: 0"
    r"|.*[ ._-]id|id[ ._-].*|(?:user|row|node|sample|customer|patient|subject|item)id)|.*[a-z](?:Id|ID)"
)
_NAME = re.compile(r"label|title|(?:.*[ ._-])?name|(?:full|user|sur)name", re.I)
_DATE_WORDS = re.compile(
    r"(?:start|end|birth|order|due)?dates?|date(?:time|of\w*)|timestamp|time|ts|day|dob|born|birth(?:day)?|created|updated|modified"
    r"|joined|since|when|datum|fecha"
)
_VAGUE_WORDS = {"time", "day", "since", "birth", "at", "on"}
SERIAL_DAYS = (3_000, 60_000)  # 1908 to 2064, as a spreadsheet counts them
RECENT_SERIAL_DAYS = (36_526, 49_310)  # 2000 to 2034: narrow enough to raise a doubt under any name
CALENDAR_DIGITS = (19_000_101, 21_001_231)
EPOCH_SECONDS = 1e8  # 1973


def is_id_name(name: str) -> bool:
    return bool(_ID.fullmatch(name))


def words(name: str) -> list[str]:
    """'movieId', 'Movie ID' and 'movie_id' all give movie and id; digits are words of their own."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def is_date_name(name: str) -> bool:
    parts = words(name)
    return any(map(_DATE_WORDS.fullmatch, parts)) or (len(parts) > 1 and parts[-1] in ("at", "on"))


def are_dates(name: str, numbers: Array) -> bool:
    """Whether the name speaks of a date, and the numbers are serial days, YYYYMMDD or epoch times."""
    if not is_date_name(name):
        return False
    # A reaction time or steps in a day can reach the thousands too.
    is_vague = not _VAGUE_WORDS.isdisjoint(words(name)) and "date" not in name.lower()
    spans = [RECENT_SERIAL_DAYS if is_vague else SERIAL_DAYS, CALENDAR_DIGITS, (EPOCH_SECONDS, np.inf)]
    return any(all_within(numbers, span) for span in spans)


def all_within(numbers: Array, span: tuple[float, float]) -> bool:
    present = numbers[~np.isnan(numbers)]
    return bool(len(present) and span[0] <= present.min() and present.max() <= span[1])


def with_labels(ids: Array, columns: Mapping[str, Sequence[object] | Array]) -> Array:
    """The ids, each after its item's name if one of the `columns` has names."""
    for key, labels in columns.items():
        if not _NAME.fullmatch(key):
            continue
        probe = [str(label) for label in labels[:2000] if label is not None]
        # Labels that most items share are classes.
        if 2 * len(set(probe)) > len(labels[:2000]) and not all(map(is_number, probe)):
            names = [
                own if label is None or str(label) in ("", str(own)) else f"{label} ({own})"
                for own, label in zip(ids, labels, strict=True)
            ]
            return np.fromiter(names, dtype=object, count=len(names))
    return ids


def position(name: str, names: list[str]) -> int:
    if name not in names and name.isdecimal() and 1 <= float(name) <= len(names) and not names[int(name) - 1]:
        return int(name) - 1  # a column without a name goes by its number
    if name not in names:
        near = get_close_matches(name, names, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"the columns are {listed(names)}"
        raise ValueError(f"there is no column {name!r}; {hint}")
    return names.index(name)
