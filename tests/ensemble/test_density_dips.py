import numpy as np
import pytest
from scipy import stats

from matr._ensemble.density_dips import dip_depth, histogram_dips


def test_the_depth_of_a_dip_is_what_the_densities_give():
    rng, n = np.random.default_rng(0), 4000
    a, b = rng.normal(size=(n, 3)), rng.normal([4, 0, 0], size=(n, 3))
    peak, dip = (n * sum(np.diff(stats.norm.cdf([x - 1, x + 1], mean))[0] for mean in (0, 4)) for x in (0, 2))
    assert dip_depth(a, b) == pytest.approx((peak - dip) / np.sqrt(peak + dip), rel=0.1)
    unimodal = rng.normal(size=(60, 50))  # an in-sample discriminant would separate these halves completely
    assert dip_depth(unimodal[:30], unimodal[30:]) < 1


def test_a_histogram_is_cut_at_its_dips():
    values = np.random.default_rng(0).normal(np.repeat([0, 6, 12], 2000))
    assert histogram_dips(values, 32, 4.5) == pytest.approx([3, 9], abs=0.6)
    assert histogram_dips(values[:2000], 32, 4.5) == []
