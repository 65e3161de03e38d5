defaults:
  - /data: planted
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden: leiden
  - /method@methods.infomap: infomap
suite: benchmark
n_clusters_known: false
sweep:
  n_clusters: [3, 15]
  mixing: [0.3, 0.55]
runs: 5
tables:
  networks_unknown: {measure: ami, show_mean: true, row_prefix: "planted, "}
figures: {}
