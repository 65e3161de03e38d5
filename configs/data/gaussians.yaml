_target_: matr.experiments.recipes.families.gaussians
n: 1000
n_clusters: 6
n_features: 8
spread: 4.0
stretch: 4.0
