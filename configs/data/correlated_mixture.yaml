_target_: matr.datasets.make_correlated_mixture
n: 1000
weights: [20, 20, 1, 1]
centers: [[0, 0], [0, 0], [5, 5], [10, 10]]
mean_variance: 6
variance: 0.5
transform: [[2, 1], [1, 2]]
