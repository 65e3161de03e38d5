"""Measures that a study can list under `measures`. Both are errors, so lower is better."""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.metrics.cluster import contingency_matrix

from matr._utils.matrices import one_hot
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome


def misclustering_rate(dataset: Dataset, outcome: Outcome) -> float:
    """Return the share of items in the wrong cluster, under the best matching of clusters to true classes.

    Parameters
    ----------
    dataset : matr.datasets.Dataset
        The data of a run, with its true labels.
    outcome : matr.experiments.outcome.Outcome
        A method's result. Noise, labelled -1, is always wrong.

    Returns
    -------
    float
        From 0 to 1, or NaN if the outcome has no labels.

    Examples
    --------
    >>> misclustering_rate(Dataset(np.eye(4), np.array([0, 0, 1, 1]), 2), Outcome(np.array([1, 1, 1, 0])))
    0.25
    """
    if outcome.labels is None:
        return math.nan
    labels = np.asarray(outcome.labels)
    shared = contingency_matrix(dataset.labels, labels)[:, np.unique(labels) != -1]
    return float(1 - shared[linear_sum_assignment(shared, maximize=True)].sum() / len(labels))


def membership_error(dataset: Dataset, outcome: Outcome) -> float:
    """Return the mean ℓ₁ distance between true and estimated memberships, under the best matching.

    Labels stand in for memberships on either side, and a cluster without a match is compared with zeros.

    Parameters
    ----------
    dataset : matr.datasets.Dataset
        The data of a run, with its true memberships.
    outcome : matr.experiments.outcome.Outcome
        A method's result.

    Returns
    -------
    float
        From 0 to 2 if memberships sum to 1, or NaN if the outcome has neither memberships nor labels.

    Examples
    --------
    >>> truth = Dataset(np.eye(2), np.array([0, 1]), 2, memberships=np.array([[1, 0], [0.25, 0.75]]))
    >>> membership_error(truth, Outcome(np.array([1, 0])))
    0.25
    """
    if outcome.memberships is None and outcome.labels is None:
        return math.nan
    sides = [
        one_hot(np.asarray(side.labels)).toarray() if side.memberships is None else side.memberships
        for side in (dataset, outcome)
    ]
    width = max(side.shape[1] for side in sides)
    distances = cdist(*(np.pad(side.T, [(0, width - side.shape[1]), (0, 0)]) for side in sides), "cityblock")
    return float(distances[linear_sum_assignment(distances)].sum() / len(dataset.labels))
