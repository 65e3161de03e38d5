label: k-means
takes: points
_target_: matr.experiments.recipes.peers.at_both_scalings
estimator: {_target_: sklearn.cluster.KMeans, n_init: 10}
max_columns: 50
