_target_: matr.experiments.recipes.families.planted_graph
n: 1000
n_clusters: 6
mean_degree: 12
mixing: 0.5
tail: 2.5
size_ratio: 4.0
