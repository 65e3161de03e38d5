defaults:
  - /data: planted
  - /method@methods.default_graph: default_graph
suite: benchmark
n_clusters_known: false
data: {n_clusters: 1}
sweep:
  tail: [2.1, 3.0]
runs: 40
block_size: 40
tables:
  no_clusters: {measure: recovered, row_prefix: "power-law degrees, exponent "}
figures: {}
