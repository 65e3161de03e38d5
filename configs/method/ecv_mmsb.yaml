label: ECV
takes: graph
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.ecv_mmsb, _partial_: true, n_splits: 3, holdout: 0.1}
candidates: {_target_: matr.experiments.recipes.candidates.up_to_mean_degree, _partial_: true, at_most: null}
