"""A clustering in plain words, for the report and for notebooks."""

from html import escape

import numpy as np

from matr._auto.describe.single_column import MIN_RECALL, ExplainingColumn
from matr._auto.describe.summary import Summary
from matr._utils.matrices import Array
from matr._utils.text import clipped, counted, listed, percent

LISTED_SIZES = 6
NOTEBOOK_ROWS = 10
BORDERLINE = 0.5  # below this confidence, an item's edges or half of the ensemble favour another cluster
STEADY, CLOSE = 0.8, 0.5  # shares of the resamples that choose the same number of clusters
MANY_CLUSTERS = 15
FEW_ITEMS = 20


def headline(summary: Summary, method: str) -> str:
    """Return one sentence with the number of clusters and their sizes."""
    is_chosen = summary.origin == "chosen"
    sizes, noun = np.bincount(summary.labels[summary.labels >= 0]), summary.noun
    left = len(summary.labels) - sizes.sum()
    items = counted(len(summary.labels), noun)
    items = f"{sizes.sum():,} of the {items}" if left else f"The {items}"
    if len(sizes) > 1:
        verb = "fall into" if is_chosen else "were divided into"
        text = f"{items} {verb} {len(sizes):,} clusters, of {_sizes_in_words(sizes, noun)}"
    elif is_chosen and method == "auto":  # the paper's gap does not test for clusters
        text = f"{items} form one group: no clusters were found"
    else:
        text = f"{items} are one cluster"
    return f"{text}; {left:,} could not be placed." if left else f"{text}."


def _sizes_in_words(sizes: Array, noun: str) -> str:
    if sizes[0] == sizes[-1]:
        return f"{counted(sizes[0], noun)} each"
    *larger, smallest = (f"{size:,}" for size in sizes)
    if len(sizes) > LISTED_SIZES:
        return f"{smallest} to {larger[0]} {noun}s"
    return f"{', '.join(larger)} and {smallest} {noun}s"


def about_explaining_column(column: ExplainingColumn, noun: str) -> str:
    name = repr(clipped(column.name, 200))
    effect = f"predicts the cluster of {percent(column.share)} of the {noun}s"
    if not column.is_used:
        return f"Column {name}, which was not used to find the clusters, {effect}."
    text = f"Column {name} alone explains this split: it {effect}."
    if column.others:
        others = listed([clipped(other) for other in column.others], 3)
        return f"{text} {others} would also predict at least {percent(MIN_RECALL)}."
    return f"{text} If that is not what you want the clusters to be about, leave it out."


def grounds_for_trust(summary: Summary, agreement: float | None, runner_up: int | None) -> list[str]:
    """Return sentences on how certain the number of clusters is, and how many items are borderline."""
    confidence, noun = summary.confidence[summary.labels >= 0], summary.noun
    grounds = [_about_the_number(summary, agreement, runner_up)]
    if len(confidence) < FEW_ITEMS:
        grounds.append(f"Among so few {noun}s, chance can pass for clusters, and real ones can be missed.")
    if summary.n_clusters > 1:
        grounds.append(_about_the_borderline(confidence, noun))
    return grounds


def _about_the_number(summary: Summary, agreement: float | None, runner_up: int | None) -> str:
    if summary.origin == "level":  # a coarser or finer partition, which the user chose with --level
        return "This is a level that you asked for. Two runs agree on it, but it is not matr's own answer."
    if summary.origin == "merged":
        return "Small clusters were merged as you asked, so nothing here speaks for or against their number."
    if summary.origin == "given":
        return "You gave the number of clusters, so nothing here speaks for or against that number."
    if agreement is None and summary.n_clusters == 1:
        return "matr looks for separated groups. Real groups that blend into each other would be missed."
    if agreement is None:
        return "The table has only this many distinct rows."
    verdict = "steady"
    if agreement < STEADY:
        verdict = "a close call" if agreement >= CLOSE else "in doubt"
    text = (
        f"The number of clusters is {verdict}: when the choice is repeated with random variations, "
        f"it comes out the same {percent(agreement)} of the time."
    )
    if runner_up is not None and agreement < 1:
        text += f" The commonest other answer is {counted(runner_up, 'cluster')}."
    if summary.n_clusters >= MANY_CLUSTERS and agreement < STEADY:
        text += " With so many clusters, the exact number seldom repeats."
    return text


def _about_the_borderline(confidence: Array, noun: str) -> str:
    count = int((confidence < BORDERLINE).sum())
    meaning = f"a confidence under {BORDERLINE}, on a scale from 0 to 1"
    if not count:
        return f"No {noun} is borderline: none has {meaning}."
    verb = "is" if count == 1 else "are"
    return f"{counted(count, noun)} ({percent(count / len(confidence))}) {verb} borderline, with {meaning}."


def notebook_html(
    summary: Summary, title: str, warnings: list[str], grounds: list[str], other_levels: list[str]
) -> str:
    lines = [f"<p><b>{escape(title)}</b></p>"]
    lines += [f"<p>Warning: {escape(clipped(warning, 500))}.</p>" for warning in warnings]
    lines += [
        f"<p>{escape(about_explaining_column(column, summary.noun))}</p>"
        for column in summary.explaining_columns
    ]
    lines.append(f"<p>{escape(' '.join(grounds))}</p>")
    table = summary.as_frame().head(NOTEBOOK_ROWS)
    if summary.noun == "node":
        table = table[["size", "central", "traits"]]
    else:
        table = table[["size", "traits", "typical"]]
    table = table.loc[:, (table != "").any()].map(lambda cell: clipped(str(cell), 200))
    lines.append(table.reset_index().to_html(index=False, border=0, justify="left"))
    others = " and the other clusters" if len(table) < summary.n_clusters else ""
    more = [f"<code>describe()</code> has more on these{others}"]
    if levels := [name.removeprefix("k") for name in other_levels]:
        more.append(f"<code>levels_</code> also has {', '.join(levels)} clusters")
    more.append("<code>matr.plot.plot_clusters</code> draws them")
    lines.append(f"<p>{'; '.join(more)}.</p>")
    # Without these classes, a notebook would typeset the text between two dollar signs as mathematics.
    start = '<div class="tex2jax_ignore mathjax_ignore" style="overflow-wrap: break-word">'
    return "\n".join([start, *lines, "</div>"])
