defaults:
  - /data: block_model
  - /method@methods.cv: matr_cv_sdp2
suite: mine
n_clusters_known: false
data: {n_clusters: 2, p: 0.9, q: 0.05}
methods:
  cv: {selector: {n_splits: 2}, candidates: [1, 2, 3]}
sweep:
  n: [24, 48]
block_size: 2
resources: {runtime: 5}
tables:
  shares: {measure: recovered, spread: se, hide: ["*×*"], compare_to: MATR-CV}
figures:
  blocks: {x: n, measure: ari}
