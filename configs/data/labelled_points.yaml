_target_: matr.experiments.recipes.families.labelled_set
kind: points
path: ${folder}/points
