_target_: matr.datasets.make_sparse_mixture
n: 500
weights: [1, 1, 1]
separation: 100
n_features: 20
n_informative: 2
mean_variance: 0.01
