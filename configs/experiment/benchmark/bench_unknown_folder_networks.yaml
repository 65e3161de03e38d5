defaults:
  - /data: labelled_networks
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden: leiden
  - /method@methods.infomap: infomap
suite: benchmark
n_clusters_known: false
sets: networks
runs: 5
tables:
  folder_networks_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's networks, k unknown."}
figures: {}
