_target_: matr.experiments.recipes.families.labelled_set
kind: graph
path: ${folder}/networks
