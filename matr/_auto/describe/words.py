"""A clustering in plain words, for the report and for notebooks."""

from html import escape
from typing import TYPE_CHECKING

import numpy as np

from matr._auto.describe.alone import LoneColumn
from matr._auto.describe.portrait import Portrait
from matr._matrices import Array
from matr._text import clipped, counted, percent

if TYPE_CHECKING:
    from matr._auto.result import Clustering

LISTED_SIZES = 6
NOTEBOOK_ROWS = 10


def headline(portrait: Portrait, is_chosen: bool) -> str:
    """`is_chosen` says whether matr chose the number of clusters."""
    sizes, noun = np.bincount(portrait.labels[portrait.labels >= 0]), portrait.noun
    items = counted(sizes.sum(), noun)
    if len(sizes) > 1:
        verb = "fall into" if is_chosen else "were divided into"
        text = f"The {items} {verb} {len(sizes):,} clusters, of {_sizes_in_words(sizes, noun)}"
    elif is_chosen:
        text = f"The {items} form one group: no clusters were found"
    else:
        text = f"The {items} are one cluster"
    if left := int((portrait.labels < 0).sum()):
        text += f"; {counted(left, f'other {noun}')} could not be placed"
    return text + "."


def _sizes_in_words(sizes: Array, noun: str) -> str:
    if sizes[0] == sizes[-1]:
        return f"{counted(sizes[0], noun)} each"
    *larger, smallest = (f"{size:,}" for size in sizes)
    if len(sizes) > LISTED_SIZES:
        return f"{smallest} to {larger[0]} {noun}s"
    return f"{', '.join(larger)} and {smallest} {noun}s"


def about_lone_column(column: LoneColumn, noun: str) -> str:
    name, effect = repr(clipped(column.name)), f"puts {percent(column.share)} of the {noun}s in their cluster"
    if column.is_used:
        others = f" So would {counted(column.n_others, 'other column')}." if column.n_others else ""
        return f"Column {name} alone explains this split: it {effect}.{others}"
    return f"The clusters match {name}, which was not used to find them: it {effect}."


def notebook_summary(result: "Clustering", portrait: Portrait) -> str:
    lines = [f"<p><b>{escape(headline(portrait, result._is_chosen))}</b></p>"]
    lines += [f"<p>Warning: {escape(clipped(warning, 500))}.</p>" for warning in result.warnings_]
    lines += [
        f"<p>{escape(about_lone_column(column, portrait.noun))}</p>" for column in portrait.lone_columns
    ]
    table = portrait.as_frame().head(NOTEBOOK_ROWS)
    if portrait.noun == "node":
        table = table[["size", "central", "traits"]]
    else:
        table = table[["size", "traits", "typical"]]
    table = table.loc[:, (table != "").any()].map(lambda cell: clipped(str(cell), 200))
    lines.append(table.reset_index().to_html(index=False, border=0, justify="left"))
    others = " and the other clusters" if len(table) < result.n_clusters_ else ""
    more = [f"<code>describe()</code> has more on these{others}"]
    if levels := [name.removeprefix("k") for name in result.levels_.columns[1:]]:
        more.append(f"<code>levels_</code> also has {', '.join(levels)} clusters")
    more.append("<code>matr.plot.plot_clusters</code> draws them")
    lines.append(f"<p>{'; '.join(more)}.</p>")
    # Without these classes, a notebook would typeset what stands between two dollar signs in a name.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(lines) + "\n</div>"
