label: HDBSCAN
takes: points
_target_: matr.experiments.recipes.peers.at_both_scalings
estimator: {_target_: sklearn.cluster.HDBSCAN, copy: true}
max_columns: 50
