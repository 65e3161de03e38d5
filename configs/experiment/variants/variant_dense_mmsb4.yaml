# The dense cells of Table 2a with five times the runs. Candidates beyond 20 would only take time.
defaults:
  - /data: mmsb
  - /method@methods.matr_cv: matr_cv_spacl
suite: variants
n_clusters_known: false
sweep:
  rho: [0.06, 0.08, 0.11, 0.13]
methods:
  matr_cv: {label: "MATR-CV, 200 runs", candidates: {at_most: 20}}
runs: 200
block_size: 100
tables:
  variant_dense:
    measure: recovered
    spread: ci
    row_prefix: "r = 4, "
    caption: The dense cells of Table 2, with at most 20 candidates.
figures: {}
