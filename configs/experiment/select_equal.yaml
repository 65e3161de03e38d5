defaults:
  - /data: sbm_figure3
  - /method@methods.matr_cv: matr_cv_sdp2
  - /method@methods.bh: bh
  - /method@methods.ecv: ecv_sbm
title: SBM, equal sizes
n_clusters_known: false
sweep:
  rho: [0.2, 0.3, 0.4, 0.5, 0.6]
tables:
  table3a:
    measure: r
    statistic: median
    hide: ["*×*"]
    caption: Median number of clusters chosen, equal sizes. The truth is 4.
  reading_gap: {measure: r, statistic: median, only: [MATR-CV*], row_prefix: "equal, "}
figures:
  figure3:
    panel: a
    x: mean_degree
    xlabel: average degree
    hide: ["*×*"]
    caption: NMI of SDP-2 at the chosen number of clusters; mean and standard deviation over runs.
