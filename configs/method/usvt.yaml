label: USVT
takes: graph
block_size: 40
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.usvt, _partial_: true, factor: 2.01}
