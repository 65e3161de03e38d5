"""The baselines of the MATR paper (Fan et al., 2019), and two further rules that count communities.

Each takes the data and returns the value that it chooses: a bandwidth, a penalty λ or a number of clusters.
"""

from matr.baselines._bandwidth import ds_bandwidth, knn_bandwidth, mst_bandwidth
from matr.baselines._cl import cl_lambda
from matr.baselines._ecv import ecv_lambda, ecv_mmsb, ecv_sbm
from matr.baselines._eigcv import eigcv
from matr.baselines._ncv import ncv
from matr.baselines._thresholds import bethe_hessian, simple, usvt

__all__ = [
    "bethe_hessian",
    "cl_lambda",
    "ds_bandwidth",
    "ecv_lambda",
    "ecv_mmsb",
    "ecv_sbm",
    "eigcv",
    "knn_bandwidth",
    "mst_bandwidth",
    "ncv",
    "simple",
    "usvt",
]
