label: MMSB
takes: graph
_target_: matr.experiments.recipes.theory.conditions.of_mmsb
