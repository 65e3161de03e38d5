# Figure 2 C's mixture, with its means at a stated distance.
_target_: matr.experiments.recipes.theory.models.equidistant_mixture
n: 500
weights: [1, 1, 1]
distance: 4
n_features: 20
