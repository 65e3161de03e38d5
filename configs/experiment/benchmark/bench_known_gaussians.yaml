defaults:
  - /data: gaussians
  - /method@methods.default_points: default_points
  - /method@methods.genie: genie
  - /method@methods.mixture: mixture
suite: benchmark
n_clusters_known: true
sweep:
  n_features: [3, 12]
runs: 5
tables:
  points_known: {measure: ami, show_mean: true, row_prefix: "Gaussians, features "}
figures: {}
