"""Presenting comparison.csv, which judges the paper's numbers and claims against ours, as Markdown.

The *scoreboard* is the table that counts the verdicts. The page comparison.md also lists every row.
"""

import re

import pandas as pd

from matr.experiments.summaries.markdown import markdown_table, markdown_text
from matr.experiments.summaries.measures import PROPORTIONS
from matr.experiments.summaries.specs import ComparisonSpec
from matr.experiments.summaries.verdicts import AGREES, HIGHER, INCONCLUSIVE, LOWER

MARKED_TABLE = re.compile(r"(?<=<!-- scoreboard -->\n).*(?=\n<!-- /scoreboard -->)", re.DOTALL)
SCOREBOARD_INTRODUCTION = (
    "This table counts the verdicts on the paper's published values and claims. The next section says how a "
    "verdict is reached, and the later ones list every verdict. A recovery rate, the fraction of runs that "
    "find the true number of clusters, agrees easily if it is 0 or 1 (no run or every run) both in the paper "
    "and here, so those rates are counted separately."
)
VERDICT_EXPLANATION = """\
## The rule

Each published value is compared with the 95% confidence interval of our runs. Our result **differs** (it is
"ours higher" or "ours lower") if the whole interval is further from the published value than the difference
threshold. Otherwise it **agrees** if the whole interval is within the equivalence margin of that value.

| measure | 95% interval | difference threshold | equivalence margin |
|---|---|---|---|
| mean normalised mutual information (NMI) | Student's t | {threshold[nmi]:g} | {margin[nmi]:g} |
| recovery rate | Newcombe's, for a difference | {threshold[recovered]:g} | {margin[recovered]:g} |
| median number of clusters | from the order statistics | {threshold[r]:g} | {margin[r]:g} |

Anything else is **inconclusive**: the interval is compatible both with agreement and with a difference that
matters. Most recovery rates far from 0 and 1 are inconclusive, because 40 runs on each side are too few to
estimate them precisely. A single run, or a median of fewer than 6 runs, has no interval and is judged by
its value alone. A published value that the method as described cannot produce never agrees.

A claim is tested on the paired differences between two methods, against each baseline at each setting, and
gets the least favourable of these verdicts. "Outperforms" and "best" need a difference above 0. "As well
as" and "highest" need a difference of at least 0, and "a large margin" needs at least 0.1; both of these
bounds are lowered by the difference threshold. A tie is judged like a published difference of 0.

Where the paper is ambiguous, we had to choose a reading, that is, an interpretation of its text. The column
**post hoc** names the readings that a row depends on and that we chose after seeing the paper's numbers. An
agreement in such a row is weaker evidence. A row of kind `variant` runs a method with a further change that
was also chosen afterwards, and is never counted.\
"""


def scoreboard(table: pd.DataFrame) -> pd.DataFrame:
    """Return the number of each verdict in each group of rows of comparison.csv.

    Every published value and claim is in exactly one group. Variants are in none.
    """
    values = table[table.kind == "value"]
    printed = values.source == "printed"  # the others are inferred from a sentence of the paper
    both_0_or_1 = pd.to_numeric(values.paper, errors="coerce").isin([0, 1]) & values.ours.isin([0, 1])
    extreme_rate = printed & values.measure.isin(PROPORTIONS) & both_0_or_1
    ordinary = printed & ~extreme_rate
    proposed = values.whose == "paper"  # the methods that the paper proposes, as opposed to its baselines
    real = values.data == "real"
    groups = {
        "MATR and MATR-CV, simulations": values[ordinary & proposed & ~real],
        "MATR and MATR-CV, real data": values[ordinary & proposed & real],
        "baselines, simulations": values[ordinary & ~proposed & ~real],
        "baselines, real data": values[ordinary & ~proposed & real],
        "fractions at 0 or 1 on both sides": values[extreme_rate],
        "values inferred from a sentence": values[~printed],
        "claims in the text": table[table.kind == "claim"],
    }
    return _counts("published", groups)


def scoreboard_markdown(table: pd.DataFrame) -> str:
    """Return the scoreboard as a Markdown table."""
    return markdown_table(scoreboard(table))


def with_scoreboard(page: str, table: pd.DataFrame) -> str:
    """Return a page's text with the table between its scoreboard markers replaced."""
    return MARKED_TABLE.sub(lambda _: scoreboard_markdown(table), page)


def comparison_page(table: pd.DataFrame, spec: ComparisonSpec) -> str:
    """Return comparison.md: the scoreboard, its explanation, and a section for each table or figure."""
    ran = table[table.verdict != "not run"]
    about = f"Generated from the `{spec['preset']}` preset. {spec['notice']}".strip()
    if len(ran) < len(table):
        about += f" The {len(table) - len(ran)} rows that it did not run are left out."
    sections = ["# The paper's numbers beside ours", about]
    if len(scoreboard(table)):
        sections += [SCOREBOARD_INTRODUCTION, scoreboard_markdown(table)]
    zeros, published = dict.fromkeys(["nmi", "recovered", "r"], 0), spec["published"]
    thresholds, margins = zeros | published["slack"], zeros | published["matters"]
    sections.append(VERDICT_EXPLANATION.format(threshold=thresholds, margin=margins))
    # Only the variants of published values are tallied. Those of claims have no `source`.
    variants = ran[(ran.kind == "variant") & ran.source.notna()].groupby("method", sort=False)
    if len(counts := _counts("variant", dict(iter(variants)))):
        sections += ["## Variants, which do not count", markdown_table(counts.iloc[:, :-1])]
    for table_or_figure, rows in ran.groupby("artefact", sort=False):
        sections += [f"## {table_or_figure}", markdown_table(rows_in_words(rows)), *_quotes(rows)]
    return "\n\n".join(sections) + "\n"


def _counts(heading: str, groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row of verdict counts for each group that has any verdict."""
    counts = []
    for name, rows in groups.items():
        agree, inconclusive = rows.verdict.isin([AGREES]), rows.verdict.isin([INCONCLUSIVE])
        differ = rows.verdict.isin([HIGHER, LOWER])
        post_hoc = agree & (rows.post_hoc.fillna("") != "")
        if (agree | inconclusive | differ).any():
            counts.append([name, agree.sum(), inconclusive.sum(), differ.sum(), post_hoc.sum()])
    columns = [heading, "agree", "inconclusive", "differ", "agree, with a post hoc reading"]
    return pd.DataFrame(counts, columns=columns)


def rows_in_words(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows of comparison.csv as a table of text for the reader."""

    def number(value: float) -> str:
        return "" if pd.isna(value) else f"{round(value, 3) + 0:g}"  # adding 0 turns -0 into 0

    def span(low: pd.Series, high: pd.Series) -> pd.Series:
        return (low.map(number) + " to " + high.map(number)).where(low.notna(), "")

    shown = rows[["item", "paper"]].assign(ours=rows.ours.map(number))
    # A row of kind "data" is the true number of clusters, which needs no interval.
    lacks_interval = rows.low.isna() & (rows.kind != "data")
    reason = rows.runs.map(lambda n: "one run" if n == 1 else f"only {n:g} runs", na_action="ignore")
    shown["95% interval"] = span(rows.low, rows.high).mask(lacks_interval, reason)
    if rows.difference_low.notna().any():
        shown["ours − paper"] = span(rows.difference_low, rows.difference_high)
    shown["verdict"] = rows.verdict
    shown["kind"] = rows.kind.mask((rows.kind == "value") & (rows.source == "inferred"), "inferred value")
    shown["post hoc"], shown["note"] = rows.post_hoc.fillna(""), rows.note.fillna("")
    return shown


def _quotes(rows: pd.DataFrame) -> list[str]:
    """Return the paper's own words for the claims among `rows`, as Markdown quotations."""
    quoted = rows[rows.quote.fillna("") != ""].drop_duplicates("quote").itertuples()
    return [f"> {markdown_text(row.quote)} (Section {markdown_text(row.section)})" for row in quoted]
