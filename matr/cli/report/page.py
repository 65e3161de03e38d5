"""Rendering report.html from its template."""

import re

import jinja2
import numpy as np
from jinja2.utils import htmlsafe_json_dumps

import matr
from matr._auto.describe.column_uses import condensed, notes_not_in_table
from matr._auto.describe.words import about_explaining_column, grounds_for_trust, headline
from matr._utils.matrices import Array
from matr._utils.text import clipped, counted, percent
from matr.cli.report import explanations, figures
from matr.cli.report.cards import MAX_CARDS, cards
from matr.cli.report.invocation import Invocation
from matr.cli.report.levels import other_levels
from matr.plot import cluster_style

MAX_BYTES = 4_800_000
LONGEST_NOTE = 1_500
LONGEST_COMMAND = 10_000
# A note names a flag and then its Python argument in brackets, which the report leaves out.
FOR_PYTHON = re.compile(r" \((?:columns=|missing=|\w+=True|n_clusters|max_clusters|levels_)\)")
GLYPHS = {"o": "●", "^": "▲", "s": "■", "D": "◆", "v": "▼", "P": "✚", "X": "✖\ufe0e"}  # matplotlib's markers
N_LEAST_CERTAIN = 10
FULL_CONFIDENCE = 0.995  # shown as 1.00
LONGEST_NAME = 300
MIN_ENTRY_BYTES = 12


def render_report(run: Invocation) -> str:
    result, summary, doubtful = run.result, run.summary, least_certain(run)
    is_numbered = summary.noun == "row" and np.array_equal(result.ids_, np.arange(len(result.ids_)))
    context = {
        "run": run,
        "result": result,
        "noun": summary.noun,
        "is_numbered": is_numbered,
        "headline": headline(summary, result.best_params_["method"]),
        "explaining_columns": [
            about_explaining_column(column, summary.noun) for column in summary.explaining_columns
        ],
        "trust": grounds_for_trust(summary, result.agreement_, result.runner_up_)
        + explanations.against_the_truth(run),
        "picture": figures.picture(run),
        "cards": cards(run),
        "n_unplaced": int((result.labels_ < 0).sum()),
        "levels": other_levels(run),
        "doubtful": [(str(summary.names[at]), result.labels_[at], result.confidence_[at]) for at in doubtful],
        "how_chosen": explanations.how_chosen(run),
        "columns": [] if result.columns_ is None else condensed(result.columns_),
        "notes": notes_not_in_table(result.notes_) if summary.noun == "row" else result.notes_,
        "used_columns": summary.profiles[0].column_names,
        "charts": figures.score_charts(run),
        "version": matr.__version__,
    }
    template = _environment().get_template("page.html.j2")
    # The search box's data fills what is left of the page's size limit.
    room = MAX_BYTES - len(template.render(context, entries=[]).encode())
    named = np.concatenate([doubtful, *summary.examples[:MAX_CARDS]])
    return template.render(context, entries=lookup_entries(run, named, room))


def _as_sentence(note: str) -> str:
    note = clipped(FOR_PYTHON.sub("", note), LONGEST_NOTE)
    return f"{note[:1].upper()}{note[1:]}."


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("matr.cli.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "clipped": clipped,
        "color": lambda cluster: cluster_style(cluster)[0],
        "command": lambda text: clipped(text, LONGEST_COMMAND),
        "counted": counted,
        "glyph": lambda cluster: GLYPHS[cluster_style(cluster)[1]],
        "number": "{:,}".format,
        "percent": percent,
        "sentence": _as_sentence,
    }
    return environment


def least_certain(run: Invocation) -> Array:
    if run.result.n_clusters_ == 1:
        return np.empty(0, int)
    clustered = np.flatnonzero((run.result.labels_ >= 0) & (run.result.confidence_ < FULL_CONFIDENCE))
    return clustered[np.argsort(run.result.confidence_[clustered], kind="stable")[:N_LEAST_CERTAIN]]


def lookup_entries(run: Invocation, named: Array, budget: int) -> list[str]:
    """Return JSON for the items that are `named` on the page, and then for others, within `budget` bytes."""
    result, entries = run.result, []
    first = np.arange(min(len(result.labels_), budget // MIN_ENTRY_BYTES))
    indices = np.r_[np.unique(named), np.setdiff1d(first, named)]
    hundredths = (100 * result.confidence_[indices]).round().astype(int).tolist()
    levels = result.levels_.to_numpy()[indices].tolist()
    for name, confidence, clusters in zip(run.summary.names[indices], hundredths, levels, strict=True):
        entry = [clipped(str(name), LONGEST_NAME), confidence, *clusters]
        text = str(htmlsafe_json_dumps(entry, ensure_ascii=False, separators=(",", ":")))
        budget -= len(text.encode()) + 1
        if budget < 0:
            break
        entries.append(text)
    return entries
