"""Warnings for when the clusters merely follow one column, or its missing values."""

import numpy as np
import pandas as pd
from sklearn.metrics import completeness_score, homogeneity_score

from matr._auto.prepare import Preparation
from matr._utils.matrices import Array, one_hot
from matr._utils.text import counted, listed
from matr.io.tables.points import Points

FEW_VALUES, MANY_VALUES = 5, 20  # a column of codes has at most the first, and a measurement over the second
MOSTLY_MISSING = 0.9  # as a share of a cluster's rows
DOMINANT, RELATED = 0.9, 0.6  # shares of a column's entropy that the clusters explain (homogeneity)


def follow_a_column(points: Points, preparation: Preparation, used: Array, labels: Array) -> list[str]:
    """Return a warning if a column with few values, perhaps a code or the true labels, gives the clusters."""
    columns = {name: points.categories[name][used] for name in preparation.categories}
    numbers = pd.DataFrame(points.X[np.ix_(used, preparation.indices)], columns=preparation.indices)
    n_values = numbers.nunique()
    if n_values.max() > MANY_VALUES:
        columns |= {
            points.columns[index]: numbers[index].to_numpy()
            for index in n_values.index[n_values <= FEW_VALUES]
        }
    if len(preparation.indices) + len(preparation.categories) == 1:
        return []
    codes = {name: pd.factorize(values)[0] for name, values in columns.items()}
    explained = {name: homogeneity_score(code, labels) for name, code in codes.items()}
    dominant = [name for name in columns if explained[name] >= DOMINANT]
    if preparation.categories:
        # No column dominates if several agree with the clusters, or if the clusters are much finer than it.
        is_shared = sum(share >= RELATED for share in explained.values()) > 2
        dominant = [
            name for name in dominant if not is_shared and completeness_score(codes[name], labels) >= 1 / 2
        ]
    if not dominant:
        return []
    return [
        f"the clusters follow column {listed(dominant)}, which has few values; leave it out (--drop) if "
        "it is the truth, a code or a date"
    ]


def follow_missing_values(points: Points, preparation: Preparation, used: Array, labels: Array) -> list[str]:
    """Return a warning if nearly all of a cluster's values in some column were imputed."""
    members, is_missing = one_hot(labels), np.isnan(points.X)[used][:, preparation.indices]
    incomplete = np.flatnonzero(is_missing.any(axis=0))
    shares = members.T @ is_missing[:, incomplete] / members.sum(axis=0)[:, None]
    is_mostly_missing = (shares >= MOSTLY_MISSING) & (shares.min(axis=0) < 1 / 2)
    if not is_mostly_missing.any():
        return []
    affected = preparation.indices[incomplete[is_mostly_missing.any(axis=0)]]
    names = [points.columns[index] for index in affected]
    return [
        f"nearly all the rows of {counted(is_mostly_missing.any(axis=1).sum(), 'cluster')} lack column "
        f"{listed(names)}, so their values there are guesses; leave it out (--drop) to see what changes"
    ]
