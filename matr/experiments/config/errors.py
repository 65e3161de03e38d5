"""Config errors that name the file and the key."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

Key = tuple[Any, ...]


class ConfigError(Exception):
    """A message ready for the user."""


class BadKey(Exception):
    """A problem at one key of the composed config, whose file has yet to be found."""

    def __init__(self, key: Key, problem: str) -> None:
        self.key, self.problem = key, problem


def suggest(name: object, valid: Iterable[object], otherwise: str = "") -> str:
    names = sorted(map(str, valid))
    near = get_close_matches(str(name), names, n=1)
    if near:
        return f"did you mean {near[0]!r}?"
    return otherwise or f"valid: {', '.join(names) or 'none'}"


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def one_line(error: BaseException | str) -> str:
    return " ".join(str(error).split())
