from pathlib import Path

import numpy as np

from matr.datasets import Dataset
from matr.experiments.outcome import Outcome


def two_blobs(n, distance, random_state):
    labels = np.arange(n) % 2
    return Dataset(np.random.RandomState(random_state).randn(n, 2) + distance * labels[:, None], labels, 2)


def cuts(X, random_state):
    """Cut the first column at the quantile that a file states and, as a variant, at a random row."""
    stated = np.quantile(X[:, 0], float(Path("my/quantile.txt").read_text(encoding="utf-8")))
    drawn = np.random.RandomState(random_state).choice(np.sort(X[:, 0])[:-1])
    return [
        Outcome((X[:, 0] > stated).astype(int), value=stated),
        Outcome((X[:, 0] > drawn).astype(int), value=drawn, variant="at random"),
    ]
