import numpy as np

from matr.experiments.outcome import Outcome


def cuts(X, random_state):
    """Cut the first column at its median and, as a variant, at a random row."""
    median = np.median(X[:, 0])
    drawn = np.random.RandomState(random_state).choice(np.sort(X[:, 0])[:-1])
    return [
        Outcome((X[:, 0] > median).astype(int), value=median),
        Outcome((X[:, 0] > drawn).astype(int), value=drawn, variant="at random"),
    ]
