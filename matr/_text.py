"""Numbers and users' names, as messages and pages show them."""

import re

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def listed(names: list[str], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-12 else f"{share:.0%}"


def clipped(text: str, most: int = 80) -> str:
    """Cut in the middle, as a survey's questions and a folder's files differ at their ends."""
    end = most // 3
    return printable(text if len(text) <= most else f"{text[: most - end - 1]}…{text[-end:]}")


def printable(text: str) -> str:
    """A character that XML cannot hold is spelt out, as \\x07."""
    return _NOT_IN_XML.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
