"""Whether one column alone explains the clusters."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeClassifier

from matr._auto.describe.traits import Groups
from matr._utils.matrices import Array, dense, one_hot
from matr._utils.samples import subsample

# The column must recover this share of every cluster, so that a large one cannot hide errors in the rest.
MIN_RECALL = 0.9
MAX_CLUSTERS = 50  # with more, ranges of almost any column could match the clusters


@dataclass(frozen=True)
class ExplainingColumn:
    name: str
    share: float  # of the items whose cluster it predicts correctly
    is_used: bool
    others: list[str]  # further columns that do so too


def best_single_column(
    groups: Groups, numbers: dict[str, Array], categories: dict[str, pd.Categorical], is_used: bool
) -> list[ExplainingColumn]:
    """Return the best column that predicts the clusters by its values or by ranges, if there is one."""
    if not 1 < len(groups.sizes) <= MAX_CLUSTERS:
        return []
    rows = np.concatenate([subsample(members) for members in groups.members])
    labels = groups.labels[rows]
    predictions = {name: _by_ranges(values[rows], labels) for name, values in numbers.items()}
    predictions |= {name: _by_value(values.codes[rows], labels) for name, values in categories.items()}
    shares = {}
    for name, predicted in predictions.items():
        recalls = np.bincount(labels, predicted == labels) / np.bincount(labels)
        if recalls.min() >= MIN_RECALL:
            shares[name] = float(np.average(recalls, weights=groups.sizes))
    if not shares:
        return []
    best = max(shares, key=shares.__getitem__)
    return [ExplainingColumn(best, shares[best], is_used, [name for name in shares if name != best])]


def _by_ranges(values: Array, labels: Array) -> Array:
    ranks = np.unique(values, return_inverse=True)[1][:, None]  # a tree works in single precision
    tree = DecisionTreeClassifier(
        criterion="entropy", max_leaf_nodes=labels.max() + 1, class_weight="balanced", random_state=0
    )
    return tree.fit(ranks, labels).predict(ranks)


def _by_value(codes: Array, labels: Array) -> Array:
    indicators = one_hot(codes)
    shares = dense(indicators.T @ one_hot(labels)) / np.bincount(labels)
    return shares.argmax(axis=1)[indicators.indices]
