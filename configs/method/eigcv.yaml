label: eigcv
takes: graph
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.eigcv, _partial_: true}
candidates: {_target_: matr.experiments.recipes.candidates.up_to_sqrt, _partial_: true, at_least: 1}
