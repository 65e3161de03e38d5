"""The report's card for each cluster, with what sets it apart and its typical rows or central nodes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from matr._auto.describe.profile import Profile
from matr._auto.describe.traits import PRESENT, format_number
from matr._utils.matrices import Array
from matr._utils.samples import SAMPLE_ROWS
from matr.cli.report.invocation import Invocation
from matr.io.tables.kinds import MAX_NARROW_COLUMNS, Kind
from matr.io.tables.points import Points

MAX_CARDS = 50
MAX_SHOWN_COLUMNS = 6
MIN_TEXT_LENGTH = 15  # characters on average, in a column that holds titles or texts


@dataclass
class Card:
    cluster: int
    size: int
    share: float
    confidence: float
    profile: Profile
    names: list[str]  # of the typical rows or central nodes
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)  # their values in those columns
    has_text: bool = False  # whether the first of those columns holds text

    @property
    def in_short(self) -> list[str]:
        """A few phrases for the cluster's row in the overview."""
        traits = [t.column if t.value == PRESENT else f"{t.column}: {t.value}" for t in self.profile.traits]
        if self.profile.inside is not None:
            return traits[:1] + self.names[:3]
        if self.has_text and not any(trait.value == PRESENT for trait in self.profile.traits):
            return [row[0] for row in self.rows[:2]]
        are_words = all(trait.value == PRESENT for trait in self.profile.traits[:2])
        return traits[: 6 if are_words else 2] or self.names[:3]


def cards(run: Invocation) -> list[Card]:
    summary, found = run.summary, []
    for row in summary.as_frame().head(MAX_CARDS).itertuples():
        names = [str(name) for name in summary.names[summary.examples[row.Index]]]
        found.append(Card(row.Index, row.size, row.share, row.confidence, summary.profiles[row.Index], names))
    if isinstance(run.data, Points):
        texts = _text_columns(run.data, summary.names)[:1]
        is_wide = len(run.data.columns) > MAX_NARROW_COLUMNS
        for card in found:
            card.has_text = bool(texts)
            card.columns = texts if texts and is_wide else texts + _columns_to_show(card.profile)
            examples = summary.examples[card.cluster]
            card.rows = [[_cell(run.data, index, name) for name in card.columns] for index in examples]
    return found


def _text_columns(points: Points, names: Array) -> list[str]:
    """Return the unused columns of titles or texts, longest first. They tell a reader most about a row."""
    lengths, dates = {}, {column.name for column in points.all_columns if column.kind is Kind.DATE}
    for name, column in points.left_out.items():
        if name in dates:
            continue
        sample = list(map(str, column[:SAMPLE_ROWS]))
        is_in_the_names = str(names[0]).startswith(f"{sample[0]} (")
        if 2 * len(set(sample)) > len(sample) and any(" " in cell for cell in sample) and not is_in_the_names:
            lengths[name] = np.mean(list(map(len, sample)))
    return sorted(
        (name for name in lengths if lengths[name] >= MIN_TEXT_LENGTH), key=lambda name: -lengths[name]
    )


def _columns_to_show(profile: Profile) -> list[str]:
    """Return all the columns of a narrow table, and otherwise those that set this cluster apart."""
    every = profile.column_names
    if 0 < len(every) <= MAX_SHOWN_COLUMNS:
        return every
    distinctive = [trait.column for trait in profile.traits if trait.is_used]
    return list(dict.fromkeys(distinctive or every))[: MAX_SHOWN_COLUMNS - 1]


def _cell(points: Points, row: int, name: str) -> str:
    if name in points.categories:
        return points.categories[name][row]
    if name in points.columns:
        value = points.X[row, points.columns.index(name)]
        return "" if pd.isna(value) else format_number(float(f"{value:.7g}") if value % 1 else value)
    return str(points.attributes[name][row])
