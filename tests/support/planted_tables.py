"""Tables of 240 rows with three planted clusters."""

import numpy as np
import pandas as pd

PLANTED = np.arange(240) % 3


def word_counts(n=240, n_words=800, n_topics=3):
    rng = np.random.default_rng(1)
    rates = np.where(rng.random((n_topics, n_words)) < 0.1, 12, 1) / np.arange(1, n_words + 1)
    rates /= rates.sum(axis=1, keepdims=True)
    return np.array([rng.multinomial(rng.integers(30, 300), rates[row % n_topics]) for row in range(n)])


def answers(n_questions=8, loyalty=0.8):
    rng = np.random.default_rng(1)
    typical = (PLANTED[:, None] + np.arange(n_questions)) % 3
    codes = np.where(rng.random(typical.shape) < loyalty, typical, rng.integers(3, size=typical.shape))
    return pd.DataFrame(np.array(["no", "yes", "maybe"])[codes]).add_prefix("q")


def beside_numbers():
    noise = np.random.default_rng(2).normal(size=(240, 2))
    return answers(5, 0.85).assign(age=40 + 10 * (noise[:, 0] + PLANTED), height=noise[:, 1])
