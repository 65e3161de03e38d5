defaults:
  - /data: mmsb
  - /method@methods.matr_cv: matr_cv_spacl
  - /method@methods.usvt: usvt
  - /method@methods.ecv: ecv_mmsb
  - /method@methods.simple: simple
title: MMSB, 4 clusters
n_clusters_known: false
sweep:
  rho: [0.01, 0.03, 0.06, 0.08, 0.11, 0.13]
runs: 40
block_size: 20
tables:
  table2a:
    measure: recovered
    spread: ci
    methods_as_rows: true
    caption: Fraction of runs that find exactly the 4 clusters of an MMSB.
figures: {}
