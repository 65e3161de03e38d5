defaults:
  - /data: digits
  - /method@methods.default_points: default_points
  - /method@methods.genie: genie
  - /method@methods.mixture: mixture
suite: benchmark
n_clusters_known: true
title: digits
data: {standardize: false}
runs: 1
tables:
  points_known: {measure: ami, show_mean: true, caption: "Mean AMI on shipped and generated point sets, k known."}
figures: {}
