defaults:
  - /data: sbm_figure3
  - /method@methods.matr_cv: matr_cv_sdp2
  - /method@methods.bh: bh
title: Small blocks
suite: mine
n_clusters_known: false
data:
  sizes: [12, 12]
  B: [[0.9, 0.1], [0.1, 0.9]]
sweep:
  rho: [0.6, 1.0]
methods:
  matr_cv: {candidates: {at_least: 3}, selector: {n_splits: 2}}
block_size: 2
resources: {mem_mb: 800, runtime: 5}
tables:
  my_counts: {measure: r, statistic: median, show_truth: true, hide: ["*×*"], row_prefix: "equal, ", caption: Clusters found.}
figures:
  my_blocks: {panel: a, x: mean_degree, xlabel: average degree, only: [MATR-CV, BH]}
