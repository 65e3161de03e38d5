label: BH, plain
takes: graph
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.bethe_hessian, _partial_: true, corrected: false}
