"""What a column's name says about it."""

import re
from difflib import get_close_matches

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
    r"(?i:|id|uuid|key|name|index|idx|row|rownames?|row[ ._]names?|sample|no\.?|nr\.?|unnamed: 0"
    r"|.*[ ._-]id|id[ ._-].*|(?:user|row|node|sample|customer|patient|subject|item)id)|.*[a-z](?:Id|ID)"
)


def is_id_name(name: str) -> bool:
    return bool(_ID.fullmatch(name))


def position(name: str, names: list[str]) -> int:
    if name not in names:
        near = get_close_matches(name, names, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"the columns are {listed(names)}"
        raise ValueError(f"there is no column {name!r}; {hint}")
    return names.index(name)


def listed(names: list[str], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
