"""The comparison in words: the headline that the README repeats, and the page with every row."""

import re

import pandas as pd

from matr.experiments.summaries.markdown import markdown_table, markdown_text
from matr.experiments.summaries.measures import SHARES
from matr.experiments.summaries.specs import ComparisonSpec
from matr.experiments.summaries.verdicts import AGREES, HIGHER, INCONCLUSIVE, LOWER

IN_README = re.compile(r"(?<=<!-- scoreboard -->\n).*(?=\n<!-- /scoreboard -->)", re.DOTALL)
RULE = """\
## The rule

| measure | 95% interval | differs: all of it is off by over | agrees: none of it is off by over |
|---|---|---|---|
| mean NMI | Student's | {slack[nmi]:g} | {matters[nmi]:g} |
| a fraction | Newcombe's, for the difference of two samples | {slack[recovered]:g} | {matters[recovered]:g} |
| median number of clusters | from the order statistics | {slack[r]:g} | {matters[r]:g} |

Anything else is **inconclusive**: the interval holds both agreement and a difference that matters. That is
the fate of most fractions far from 0 and 1, as 40 runs on each side cannot pin them down. A single run, or a
median of under 6, has no interval, and is judged by its value. A value that the paper's own method cannot
give never agrees.

A claim is measured run by run, against each rival at each setting, and gets the least favourable verdict.
"Outperforms" and "best" need a lead above 0; "as well as" and "highest" a lead of at least 0, and "a large
margin" one of 0.1, both less the first distance above. A tie is judged like a value of 0.

**Post hoc** names the readings behind a row that were chosen after seeing the paper's numbers.
An agreement there is weaker evidence. Rows of kind `variant` are such readings altogether, and never count.\
"""


def scoreboard(table: pd.DataFrame) -> pd.DataFrame:
    """The verdicts by group, from the columns of comparison.csv. Each counted row is in one group."""
    values = table[table.kind == "value"]
    printed = values.source == "printed"
    at_the_ends = pd.to_numeric(values.paper, errors="coerce").isin([0, 1]) & values.ours.isin([0, 1])
    extreme = printed & values.measure.isin(SHARES) & at_the_ends
    own, real, ordinary = values.whose == "paper", values.data == "real", printed & ~extreme
    groups = {
        "MATR and MATR-CV, simulations": values[ordinary & own & ~real],
        "MATR and MATR-CV, real data": values[ordinary & own & real],
        "baselines, simulations": values[ordinary & ~own & ~real],
        "baselines, real data": values[ordinary & ~own & real],
        "fractions at 0 or 1 on both sides": values[extreme],
        "values inferred from a sentence": values[~printed],
        "claims in the text": table[table.kind == "claim"],
    }
    return _counts("published", groups)


def headline(table: pd.DataFrame) -> str:
    return markdown_table(scoreboard(table))


def with_headline(readme: str, table: pd.DataFrame) -> str:
    return IN_README.sub(lambda _: headline(table), readme)


def comparison_page(table: pd.DataFrame, spec: ComparisonSpec) -> str:
    ran = table[table.verdict != "not run"]
    about = f"Generated from the `{spec['preset']}` preset. {spec['notice']}".strip()
    if len(ran) < len(table):
        about += f" The {len(table) - len(ran)} rows that it did not run are left out."
    sections = ["# The paper's numbers beside ours", about]
    if len(scoreboard(table)):
        sections.append(headline(table))
    distances = {
        name: dict.fromkeys(["nmi", "recovered", "r"], 0) | spec["published"][name]
        for name in ("slack", "matters")
    }
    sections.append(RULE.format(**distances))
    variants = ran[(ran.kind == "variant") & ran.source.notna()].groupby("method", sort=False)
    if len(counts := _counts("variant", dict(iter(variants)))):
        sections += ["## Variants, which do not count", markdown_table(counts.iloc[:, :-1])]
    for artefact, rows in ran.groupby("artefact", sort=False):
        sections += [f"## {artefact}", markdown_table(rows_in_words(rows)), *_quotes(rows)]
    return "\n\n".join(sections) + "\n"


def _counts(heading: str, groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    counts = []
    for name, rows in groups.items():
        agree, open_, differ = (rows.verdict.isin(v) for v in ([AGREES], [INCONCLUSIVE], [HIGHER, LOWER]))
        post_hoc = agree & (rows.post_hoc.fillna("") != "")
        if (agree | open_ | differ).any():
            counts.append([name, agree.sum(), open_.sum(), differ.sum(), post_hoc.sum()])
    columns = [heading, "agree", "inconclusive", "differ", "agree, with a post hoc reading"]
    return pd.DataFrame(counts, columns=columns)


def rows_in_words(rows: pd.DataFrame) -> pd.DataFrame:
    def number(value: float) -> str:
        return "" if pd.isna(value) else f"{round(value, 3) + 0:g}"

    def span(low: pd.Series, high: pd.Series) -> pd.Series:
        return (low.map(number) + " to " + high.map(number)).where(low.notna(), "")

    shown = rows[["item", "paper"]].assign(ours=rows.ours.map(number))
    too_few = rows.runs.map(lambda n: "one run" if n == 1 else f"only {n:g} runs", na_action="ignore")
    shown["95% interval"] = span(rows.low, rows.high).mask(rows.low.isna() & (rows.kind != "data"), too_few)
    if rows.difference_low.notna().any():
        shown["ours − paper"] = span(rows.difference_low, rows.difference_high)
    shown["verdict"] = rows.verdict
    shown["kind"] = rows.kind.mask((rows.kind == "value") & (rows.source == "inferred"), "inferred value")
    shown["post hoc"], shown["note"] = rows.post_hoc.fillna(""), rows.note.fillna("")
    return shown


def _quotes(rows: pd.DataFrame) -> list[str]:
    quoted = rows[rows.quote.fillna("") != ""].drop_duplicates("quote")
    return [
        f"> {markdown_text(row.quote)} (Section {markdown_text(row.section)})" for row in quoted.itertuples()
    ]
