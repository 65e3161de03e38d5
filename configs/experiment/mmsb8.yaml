defaults:
  - /data: mmsb
  - /method@methods.matr_cv: matr_cv_spacl
  - /method@methods.usvt: usvt
  - /method@methods.ecv: ecv_mmsb
  - /method@methods.simple: simple
title: MMSB, 8 clusters
n_clusters_known: false
data: {n_clusters: 8, q: 0.01}
sweep:
  rho: [0.02, 0.05, 0.09, 0.12, 0.16, 0.21]
runs: 40
block_size: 20
tables:
  table2b:
    measure: recovered
    spread: ci
    methods_as_rows: true
    caption: Fraction of runs that find exactly the 8 clusters of an MMSB.
figures: {}
