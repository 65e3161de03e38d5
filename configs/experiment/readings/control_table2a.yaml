# Erdős–Rényi graphs with as many edges as those of Table 2a: p = q is their mean edge probability. The model
# still states 4 clusters, so `recovered` is the share of runs that answer 4 by chance.
defaults:
  - /data: mmsb
  - /method@methods.matr_cv: matr_cv_spacl
  - /method@methods.usvt: usvt
  - /method@methods.ecv: ecv_mmsb
  - /method@methods.simple: simple
  - /method@methods.bh: bh
  - /method@methods.edges: matr_cv_edges
suite: readings
n_clusters_known: false
data: {p: 0.325, q: 0.325}
methods:
  bh: {estimator: null}
sweep:
  rho: [0.01, 0.03, 0.06, 0.08, 0.11, 0.13]
runs: 40
block_size: 20
tables:
  control_table2a:
    measure: recovered
    spread: ci
    methods_as_rows: true
    caption: Fraction of runs that answer 4 on graphs without communities, at the densities of Table 2a.
  control_counts:
    measure: r
    statistic: median
    row_prefix: "Table 2a, "
    caption: Median number of clusters chosen on graphs without communities. The right answer is 1.
figures: {}
