import numpy as np

from matr.clusterers._rounding import unit_rows


def test_a_negligible_row_stays_zero():
    assert np.array_equal(unit_rows(np.array([[3.0, 4.0], [1e-17, 0]])), [[0.6, 0.8], [0, 0]])
