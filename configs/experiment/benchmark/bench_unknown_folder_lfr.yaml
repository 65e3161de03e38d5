defaults:
  - /data: labelled_networks
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden: leiden
  - /method@methods.infomap: infomap
suite: benchmark
n_clusters_known: false
sets: lfr
data:
  path: ${folder}/lfr
runs: 5
tables:
  folder_lfr_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's LFR graphs, k unknown."}
figures: {}
