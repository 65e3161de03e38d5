# The graphs of Table 2a. The paper does not give the number of splits.
defaults:
  - /data: mmsb
  - /method@methods.splits: matr_cv_spacl
suite: variants
n_clusters_known: false
sweep:
  rho: [0.01, 0.03, 0.06, 0.08, 0.11, 0.13]
methods:
  splits: {label: "MATR-CV, 15 splits", selector: {n_splits: 15}, candidates: {at_most: 20}}
runs: 40
block_size: 20
tables:
  variant_table2a: {measure: recovered}
figures: {}
