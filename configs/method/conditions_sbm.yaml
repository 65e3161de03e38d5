label: SBM
takes: graph
_target_: matr.experiments.recipes.theory.conditions.of_sbm
