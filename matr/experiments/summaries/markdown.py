"""Writing tables as Markdown, with any markup in their text escaped."""

import re
from collections.abc import Iterable

import pandas as pd

# An underscore inside a word and an ampersand that starts no entity are safe as they are.
_MARKUP = re.compile(r"[\\|<*`\[$~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|^[#>]")
BOLD = "\ufdd0"  # starts a cell that is set in bold; Unicode reserves it for a program's internal use


def markdown_text(text: object) -> str:
    """Return `text` on one line, with the characters that Markdown would interpret escaped."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(text).split()))


def markdown_table(table: pd.DataFrame) -> str:
    def cell(text: object) -> str:
        return f"**{markdown_text(str(text)[1:])}**" if str(text).startswith(BOLD) else markdown_text(text)

    def line(cells: Iterable[object]) -> str:
        return f"| {' | '.join(map(cell, cells))} |"

    return "\n".join([line(table.columns), "|---" * table.shape[1] + "|", *map(line, table.to_numpy())])
