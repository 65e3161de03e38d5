defaults:
  - /data: planted
  - /method@methods.default_graph: default_graph
  - /method@methods.sklearn_spectral: sklearn_spectral
  - /method@methods.walktrap: walktrap
suite: benchmark
n_clusters_known: true
sweep:
  n_clusters: [3, 15]
  mixing: [0.3, 0.55]
runs: 5
tables:
  networks_known: {measure: ami, show_mean: true, row_prefix: "planted, "}
figures: {}
