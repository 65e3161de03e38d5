defaults:
  - /data: labelled_points
  - /method@methods.default_points: default_points
  - /method@methods.genie: genie
  - /method@methods.mixture: mixture
  - /method@methods.kmeans_peer: kmeans_peer
  - /method@methods.neighbors_leiden: neighbors_leiden
suite: benchmark
n_clusters_known: true
sets: points
runs: 5
tables:
  folder_points_known: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's point sets, k known."}
figures: {}
