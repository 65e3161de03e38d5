# Erdős–Rényi graphs with as many edges as those of Table 3, whose two models have the same mean density.
defaults:
  - /data: sbm_figure3
  - /method@methods.matr_cv: matr_cv_sdp2
  - /method@methods.ecv: ecv_sbm
  - /method@methods.bh: bh
  - /method@methods.edges: matr_cv_edges
suite: readings
n_clusters_known: false
data: {sizes: [400], B: [[0.475]]}
methods:
  matr_cv: {estimator: null}
  ecv: {estimator: null}
  bh: {estimator: null}
sweep:
  rho: [0.2, 0.3, 0.4, 0.5, 0.6]
block_size: 10
tables:
  control_counts: {measure: r, statistic: median, row_prefix: "Table 3, ", hide: ["*×*"]}
figures: {}
