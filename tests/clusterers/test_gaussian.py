from sklearn.metrics import adjusted_rand_score

from matr import MATR
from matr.clusterers import GaussianSpectral, bandwidth_grid
from matr.datasets import make_sparse_mixture


def test_the_tuned_bandwidth_separates_a_mixture():
    data = make_sparse_mixture(150, [1, 1, 1], 200, 20, 2, 0.01, random_state=0)
    search = MATR(GaussianSpectral(3), {"bandwidth": bandwidth_grid(data.X)}, random_state=0).fit(data.X)
    assert adjusted_rand_score(data.labels, search.labels_) == 1
