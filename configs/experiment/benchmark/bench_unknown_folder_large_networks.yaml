defaults:
  - /data: labelled_networks
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden: leiden
  - /method@methods.infomap: infomap
suite: benchmark
n_clusters_known: false
sets: large-networks
data:
  path: ${folder}/large-networks
runs: 5
tables:
  folder_large_networks_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's large networks, k unknown."}
figures: {}
