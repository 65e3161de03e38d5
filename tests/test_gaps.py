import numpy as np
import pytest

from matr import gaps


def test_the_sbm_gap_by_hand():
    sizes, scores = np.arange(1, 6), np.array([10, 15.9, 16.1, 20, 19])  # Δ = √(4 · 4) = 4
    assert gaps.sbm_gap(sizes, scores, np.exp(4), 0, scale=1) == 3
    assert gaps.sbm_gap(sizes, scores, np.exp(4), 0, scale=0.5) == 4


@pytest.mark.parametrize(
    ("scores", "expected"),
    [([0, 30, 60, 61], 3), ([0, 1, 2, 3], 4), ([5, 5, 5, 5], 1), ([9, 1, 1, 1], 1), ([0, 90, 91, 92], 2)],
)
def test_the_halving_gap_by_hand(scores, expected):
    # log n = 1 and nρ = 1, so the gap starts at the scale: 100, 50, 25, ...
    scores = np.array(scores, float)
    assert gaps.mmsb_gap(np.arange(1, 5), scores, np.e, 1 / np.e, scale=100) == expected
