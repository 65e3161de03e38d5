defaults:
  - /data: planted
  - /method@methods.default_graph: default_graph
suite: benchmark
n_clusters_known: false
data: {n_clusters: 1, tail: null}
sweep:
  mean_degree: [4, 30]
runs: 40
block_size: 40
tables:
  no_clusters: {measure: recovered, row_prefix: "Erdős–Rényi, mean degree ", caption: "Fraction of 40 runs that answer 1 on data without clusters."}
figures: {}
