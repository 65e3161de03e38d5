label: Mixture
takes: points
_target_: matr.experiments.recipes.peers.at_both_scalings
estimator: {_target_: sklearn.mixture.GaussianMixture}
max_columns: 50
