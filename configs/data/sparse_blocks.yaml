# nρ = scale · (log n)^power, so the density falls with n while nρ / log n grows.
_target_: matr.experiments.recipes.theory.models.sparse_blocks
n: 1000
n_clusters: 4
scale: 1.0
power: 2
ratio: 0.1
