defaults:
  - /data: network
  - /method@methods.default_graph: default_graph
  - /method@methods.sklearn_spectral: sklearn_spectral
  - /method@methods.walktrap: walktrap
suite: benchmark
n_clusters_known: true
data: {largest_component: true}
sweep:
  name: [football, polblogs, polbooks]
runs: 3
tables:
  networks_known: {measure: ami, show_mean: true, caption: "Mean AMI on shipped and generated networks, k known."}
figures: {}
