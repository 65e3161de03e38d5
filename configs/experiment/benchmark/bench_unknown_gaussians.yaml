defaults:
  - /data: gaussians
  - /method@methods.default_points: default_points
  - /method@methods.mixture_bic: mixture_bic
  - /method@methods.hdbscan: hdbscan
suite: benchmark
n_clusters_known: false
sweep:
  n_features: [3, 12]
runs: 5
tables:
  points_unknown: {measure: ami, show_mean: true, row_prefix: "Gaussians, features "}
figures: {}
