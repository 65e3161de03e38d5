"""Interpret the names of columns, and look a column up by its name."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from matr._utils.matrices import Array
from matr._utils.text import listed
from matr.io._numbers import is_number

# The usual names of a column of class labels.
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
# The name of an id column, such as "id", "row.names", "user_id" or "movieId". It also matches the empty name
# and "Unnamed: 0", under which R and pandas write a row index.
_ID = re.compile(
    r"(?i:|id|id ?#|uuid|key|name|index|idx|row|rownames?|row[ ._]names?|sample|no\.?|nr\.?|unnamed: 0"
    r"|.*[ ._-]id|id[ ._-].*|(?:user|row|node|sample|customer|patient|subject|item)id)|.*[a-z](?:Id|ID)"
)
# The name of a column of display names, such as "title" or "first_name".
_NAME = re.compile(r"label|title|(?:.*[ ._-])?name|(?:full|user|sur)name", re.I)


def is_id_name(name: str) -> bool:
    return bool(_ID.fullmatch(name))


def words(name: str) -> list[str]:
    """Split a name into lower-case words and numbers: "movieId" and "Movie ID" both give movie and id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def display_names(ids: Array, columns: Mapping[str, Sequence[object] | Array]) -> Array:
    """Return "name (id)" for each item if one of the `columns` holds names, and otherwise the ids."""
    for column_name, values in columns.items():
        if not _NAME.fullmatch(column_name):
            continue
        sample = [str(value) for value in values[:2000] if value is not None]
        # A column in which most values repeat holds classes rather than names.
        if 2 * len(set(sample)) > len(values[:2000]) and not all(map(is_number, sample)):
            names = [
                item_id if name is None or str(name) in ("", str(item_id)) else f"{name} ({item_id})"
                for item_id, name in zip(ids, values, strict=True)
            ]
            return np.fromiter(names, dtype=object, count=len(names))
    return ids


def column_index(name: str, names: list[str]) -> int:
    """Return the index of the named column, or raise an error that suggests a similar name."""
    if name not in names and name.isdecimal() and 1 <= float(name) <= len(names) and not names[int(name) - 1]:
        return int(name) - 1  # an unnamed column is referred to by its number, from 1
    if name not in names:
        near = get_close_matches(name, names, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"the columns are {listed(names)}"
        raise ValueError(f"there is no column {name!r}; {hint}")
    return names.index(name)
