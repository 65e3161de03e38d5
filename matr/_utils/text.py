"""Numbers, users' names and progress, as messages and pages show them."""

import re

from tqdm import tqdm

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Cells that start like a formula but are not one: a handle such as @name, a signed number, a lone sign.
_HARMLESS = re.compile(r"@[\w.]+|[-+](?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[-+@]")


def listed(names: list[str], limit: int = 12) -> str:
    more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(map(repr, names[:limit])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """Format a share, and never round it to 0% or to 100%."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-12 else f"{share:.0%}"


def clipped(text: str, limit: int = 80) -> str:
    """Shorten a text in the middle, as long names such as a survey's questions often differ at their ends."""
    end = limit // 3
    return printable(text if len(text) <= limit else f"{text[: limit - end - 1]}…{text[-end:]}")


def printable(text: str) -> str:
    """Escape the characters that XML cannot hold, as in \\x07."""
    return _NOT_IN_XML.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def is_formula(cell: str) -> bool:
    """Whether a spreadsheet would run this cell of a CSV file."""
    return cell.lstrip().startswith(("=", "+", "-", "@")) and not _HARMLESS.fullmatch(cell)


def as_text(cell: str) -> str:
    return f"'{cell}" if is_formula(cell) else cell


def progress(total: int | None, name: str, verbose: bool) -> tqdm:
    return tqdm(total=total, desc=name, unit="fit", leave=False, disable=not verbose)
