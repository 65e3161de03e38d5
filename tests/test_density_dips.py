import numpy as np
import pytest
from scipy import stats

from matr._density_dips import cuts_on_a_line, depth_between


def test_the_depth_of_a_valley_is_what_the_densities_give():
    rng, n = np.random.default_rng(0), 4000
    a, b = rng.normal(size=(n, 3)), rng.normal([4, 0, 0], size=(n, 3))
    peak, valley = (
        n * sum(np.diff(stats.norm.cdf([x - 1, x + 1], mean))[0] for mean in (0, 4)) for x in (0, 2)
    )
    assert depth_between(a, b) == pytest.approx((peak - valley) / np.sqrt(peak + valley), rel=0.1)
    cloud = rng.normal(size=(60, 50))  # their own discriminant would part these halves completely
    assert depth_between(cloud[:30], cloud[30:]) < 1


def test_a_line_is_cut_at_its_valleys():
    values = np.random.default_rng(0).normal(np.repeat([0, 6, 12], 2000))
    assert cuts_on_a_line(values, 32, 4.5) == pytest.approx([3, 9], abs=0.6)
    assert cuts_on_a_line(values[:2000], 32, 4.5) == []
