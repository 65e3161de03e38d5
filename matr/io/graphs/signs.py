"""The signs of edges: whether negative values are enmity or low similarity, and signs given as words."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array

DENSE = 0.45  # of the entries, or one triangle, are filled by similarities
FULL = 0.9  # of the pairs have a similarity, unless small correlations were set to zero
MAX_RATING = 10  # whole numbers up to this are ratings, as from -10 to 10, and not similarities
SIGN_NAMES = ("sign", "polarity", "sentiment")
SIGN_WORDS = {
    **dict.fromkeys(["+", "positive", "pos", "friend", "friends", "ally", "trust", "like"], 1.0),
    **dict.fromkeys(["-", "−", "negative", "neg", "enemy", "enemies", "foe", "distrust", "dislike"], -1.0),
}


def are_similarities(n: int, first: Array, second: Array, weights: Array) -> bool:
    """Whether negative weights among `n` nodes can be taken for no link. If not, the network is signed."""
    if n <= 2 or len(weights) <= DENSE * n * (n - 1) or not (weights < 0).any():
        return False
    largest = np.abs(weights).max()
    if largest <= MAX_RATING and not (weights % 1).any() and (largest == 1 or _are_ratings(weights)):
        return False
    pairs = sparse.csr_array((np.ones(len(first)), (first, second)), (n, n))
    return bool(largest <= 1 + 1e-6 or (pairs + pairs.T).nnz >= FULL * n * (n - 1))


def _are_ratings(weights: Array) -> bool:
    """They have both signs, and repeat."""
    return bool(weights.max() > 0 and 3 * len(np.unique(weights)) <= len(weights))


def only_signs(weights: Array) -> Array:
    """What is left of weights that are ignored. An edge without a weight is positive."""
    return np.where(weights < 0, -1.0, 1.0)


def as_signs(name: str, values: Iterable[object]) -> Array | None:
    """+1 or -1 for each value, if they are all words such as friend and enemy, or `name` says so."""
    codes, found = pd.factorize(np.array([str(value).lower() for value in values], dtype=object))
    signs = np.array([SIGN_WORDS.get(word, np.nan) for word in found])
    if name.lower() in SIGN_NAMES:
        signs = np.where(np.isnan(signs), pd.to_numeric(found, errors="coerce"), signs)
    elif np.isnan(signs).any() or not (signs > 0).any():  # a column of dashes is an empty one
        return None
    return only_signs(signs)[codes] if (signs < 0).any() else None


def with_signs(weights: Array | None, signs: Array | None) -> Array | None:
    if weights is None or signs is None:
        return signs if weights is None else weights
    return np.abs(weights) * np.minimum(signs, only_signs(weights))
