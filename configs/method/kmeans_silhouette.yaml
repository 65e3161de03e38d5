label: k-means + silhouette
takes: points
_target_: matr.experiments.recipes.peers.kmeans_with_silhouette
max_clusters: 30
max_columns: 50
