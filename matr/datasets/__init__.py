"""Simulation models and the real data of the MATR paper (Fan et al., 2019), each with its true labels."""

from matr.datasets._dataset import Dataset
from matr.datasets._graphs import make_dcmm, make_mmsb, make_planted_partition, make_sbm
from matr.datasets._lfr import make_lfr
from matr.datasets._mixtures import make_correlated_mixture, make_sparse_mixture
from matr.datasets._real import load_digits, load_network

__all__ = [
    "Dataset",
    "load_digits",
    "load_network",
    "make_correlated_mixture",
    "make_dcmm",
    "make_lfr",
    "make_mmsb",
    "make_planted_partition",
    "make_sbm",
    "make_sparse_mixture",
]
