defaults:
  - /data: gaussians
  - /method@methods.default_points: default_points
suite: benchmark
n_clusters_known: false
data: {n_clusters: 1, n: 300}
sweep:
  n_features: [2, 10]
runs: 40
block_size: 40
tables:
  no_clusters: {measure: recovered, row_prefix: "one Gaussian, features "}
figures: {}
