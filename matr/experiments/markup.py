"""Tables of text as Markdown and LaTeX. The text stays text in both."""

import re
from collections.abc import Iterable

import pandas as pd

LATEX = {char: "\\" + char for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "†": r"$^\dagger$",
    "λ": r"$\lambda$",
    "ρ": r"$\rho$",
    "θ": r"$\theta$",
    "×": r"$\times$",
}


def markdown_table(table: pd.DataFrame) -> str:
    def line(cells: Iterable[object]) -> str:
        escaped = (re.sub(r"([\\|<*`\[])", r"\\\1", " ".join(str(cell).split())) for cell in cells)
        return f"| {' | '.join(escaped)} |"

    return "\n".join([line(table.columns), "|---" * table.shape[1] + "|", *map(line, table.to_numpy())])


def latex_table(table: pd.DataFrame, caption: str, name: str) -> str:
    """A table environment that needs no package."""

    def escape(text: object) -> str:
        return "".join(LATEX.get(char, char) for char in str(text))

    header, *body = (" & ".join(map(escape, cells)) + r" \\" for cells in [table.columns, *table.to_numpy()])
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\begin{{tabular}}{{l{'r' * (table.shape[1] - 1)}}}",
        *(r"\hline", header, r"\hline", *body, r"\hline"),
        r"\end{tabular}",
        rf"\caption{{{escape(caption)}}}",
        rf"\label{{tab:{name}}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
