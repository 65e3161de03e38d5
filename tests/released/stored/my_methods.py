import numpy as np

from matr.experiments.outcome import Outcome


def random_labels(X, n_clusters, random_state):
    return Outcome(np.random.RandomState(random_state).randint(n_clusters, size=len(X)), value=random_state)
