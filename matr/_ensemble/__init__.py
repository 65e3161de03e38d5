"""The ensemble: weighted partitions that are made from the data alone, and serve as the similarity.

`MATR` scores a user's candidates against it, and the commands score their own. Its members come from
numeric_candidates.py for numbers, categories.py for categories, resolution_sweep.py for a network and
signed.py for a network with negative edges. consensus.py computes the trace against them.
"""
