defaults:
  - /data: labelled_points
  - /method@methods.default_points: default_points
  - /method@methods.mixture_bic: mixture_bic
  - /method@methods.hdbscan: hdbscan
  - /method@methods.kmeans_silhouette: kmeans_silhouette
  - /method@methods.neighbors_leiden: neighbors_leiden
suite: benchmark
n_clusters_known: false
sets: points
runs: 5
tables:
  folder_points_unknown: {measure: ami, show_mean: true, caption: "Mean AMI on the folder's point sets, k unknown."}
figures: {}
