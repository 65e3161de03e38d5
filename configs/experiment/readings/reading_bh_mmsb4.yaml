# The Bethe Hessian, which the paper leaves out of Table 2, on the same graphs.
defaults:
  - /data: mmsb
  - /method@methods.bh: bh
  - /method@methods.edges: matr_cv_edges
suite: readings
n_clusters_known: false
methods:
  bh: {estimator: null}
sweep:
  rho: [0.01, 0.03, 0.06, 0.08, 0.11, 0.13]
runs: 40
block_size: 40
tables:
  reading_bh:
    measure: recovered
    spread: ci
    row_prefix: "r = 4, "
    caption: Exact recovery on the graphs of Table 2 by the Bethe Hessian, and by our count on held-out edges.
figures: {}
