defaults:
  - /data: digits
  - /method@methods.default_points: default_points
  - /method@methods.mixture_bic: mixture_bic
  - /method@methods.hdbscan: hdbscan
suite: benchmark
n_clusters_known: false
title: digits
data: {standardize: false}
runs: 1
tables:
  points_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on shipped and generated point sets, k unknown."}
figures: {}
