defaults:
  - /data: labelled_networks
  - /method@methods.default_graph: default_graph
  - /method@methods.leiden_at_size: leiden_at_size
  - /method@methods.sklearn_spectral: sklearn_spectral
  - /method@methods.walktrap: walktrap
suite: benchmark
n_clusters_known: true
sets: networks
runs: 5
tables:
  folder_networks_known: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's networks, k known."}
figures: {}
