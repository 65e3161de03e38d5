defaults:
  - /data: sbm_figure3
  - /method@methods.matr_cv: matr_cv_sdp2
  - /method@methods.bh: bh
  - /method@methods.ecv: ecv_sbm
title: SBM, unequal sizes
n_clusters_known: false
data:
  sizes: [120, 80, 120, 80]
sweep:
  rho: [0.2, 0.3, 0.4, 0.5, 0.6]
tables:
  table3b:
    measure: r
    statistic: median
    hide: ["*×*"]
    caption: Median number of clusters chosen, unequal sizes. The truth is 4.
  reading_gap: {measure: r, statistic: median, only: [MATR-CV*], row_prefix: "unequal, "}
figures:
  figure3:
    panel: b
    x: mean_degree
    xlabel: average degree
    hide: ["*×*"]
