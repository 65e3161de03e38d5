label: mixture
takes: points
_target_: matr.experiments.recipes.theory.conditions.of_mixture
