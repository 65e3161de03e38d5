"""Repeated measures: tables with several rows for each subject, which would give one cluster per subject."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from matr._ensemble.sample import MAX_ROWS
from matr._utils.matrices import Array, one_hot
from matr._utils.neighbors import Neighborhoods
from matr._utils.text import counted, listed
from matr.io.tables.kinds import Kind
from matr.io.tables.points import Points, as_category

MIN_SUBJECTS_PER_CLUSTER = 3  # a user who asks for more clusters wants to tell the subjects apart
MANY_CLUSTERS = 12
MIN_AGREEMENT = 0.8  # the adjusted Rand index from which the clusters match a column of identifiers


class SubjectRows(NamedTuple):
    rows: Array
    warning: str


def one_row_per_subject(
    points: Points, used: Array, rows: Array, n_clusters: int | None, seed: int
) -> SubjectRows | None:
    """Return the most typical row of each subject if a subject's rows are much alike, and otherwise None."""
    for name, values in points.subjects.items():
        subjects = _subject_numbers(values[used])
        are_enough = subjects.max() >= MIN_SUBJECTS_PER_CLUSTER * (n_clusters or 1)
        if not (are_enough and _are_near_own_subject(rows, subjects, seed)):
            continue
        members = one_hot(subjects)
        means = members.T @ rows / members.sum(axis=0)[:, None]
        distances = np.linalg.norm(rows - means[subjects], axis=1).round(9)
        order = np.lexsort((rows.sum(axis=1), distances, subjects))
        typical = order[np.unique(subjects[order], return_index=True)[1]]
        return SubjectRows(
            typical,
            f"column {name!r} names {len(typical):,} subjects whose own rows are much alike, so one row "
            "of each was clustered, and the nearest of those labels each other row; to cluster all the "
            f"rows, --drop {listed(list(points.subjects))}",
        )
    return None


def may_be_subjects(points: Points, used: Array, labels: Array) -> list[str]:
    """Return a warning if the clusters match a column of identifiers, or are many and small."""
    n_clusters = int(labels.max()) + 1
    columns = points.attributes | {points.id_column or "": points.ids}
    for column in points.all_columns if n_clusters > 1 else []:
        if column.kind is Kind.IDENTIFIER and column.name in columns:
            codes, values = pd.factorize(np.asarray(columns[column.name])[used])
            if len(values) <= 2 * n_clusters and adjusted_rand_score(codes, labels) >= MIN_AGREEMENT:
                return [
                    f"each cluster is about one value of column {column.name!r}; to group those, give each "
                    "one row, or ask for fewer clusters with -k (n_clusters)"
                ]
    sizes = np.bincount(labels)
    are_even = np.mean(sizes == np.median(sizes)) > 1 / 2
    if n_clusters > MANY_CLUSTERS and (are_even or sizes.mean() < 2 * n_clusters):
        return [
            f"the {n_clusters:,} clusters have about {counted(round(np.median(sizes)), 'row')} each; if "
            "each is one subject that was measured several times, name the column of subjects with --types "
            "NAME=identifier, or give each subject one row"
        ]
    return []


def _subject_numbers(names: Array) -> Array:
    """Number the subjects. A row without a name is a subject of its own."""
    codes = np.where(as_category(names) == "", -1 - np.arange(len(names)), pd.factorize(names, sort=True)[0])
    return np.unique(codes, return_inverse=True)[1]


def _are_near_own_subject(rows: Array, subjects: Array, seed: int) -> bool:
    """Tell whether most rows have their nearest neighbour in their own subject."""
    rng = np.random.default_rng(seed)
    share = min(1, MAX_ROWS / len(rows))
    kept = (rng.random(subjects.max() + 1) < share)[subjects]
    if kept.sum() < 2:
        return False
    nearest = Neighborhoods(rows[kept], 1).indices[:, 0]
    return bool(np.mean(subjects[kept][nearest] == subjects[kept]) > 1 / 2)
