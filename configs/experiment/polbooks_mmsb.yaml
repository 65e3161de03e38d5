defaults:
  - /data: network
  - /method@methods.matr_cv: matr_cv_spacl
  - /method@methods.usvt: usvt
  - /method@methods.ecv: ecv_mmsb
  - /method@methods.simple: simple
title: polbooks
n_clusters_known: false
data: {name: polbooks}
block_size: 10
tables:
  polbooks_mmsb:
    measure: r
    statistic: median
    show_truth: true
    caption: Number of clusters chosen on polbooks under the MMSB.
figures: {}
