defaults:
  - /data: network
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden: leiden
  - /method@methods.infomap: infomap
suite: benchmark
n_clusters_known: false
data: {largest_component: true}
sweep:
  name: [football, polblogs, polbooks]
runs: 3
tables:
  networks_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on shipped and generated networks, k unknown."}
figures: {}
