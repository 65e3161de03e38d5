label: ECV
takes: graph
block_size: 10
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.ecv_sbm, _partial_: true, n_splits: 3, holdout: 0.1}
candidates: {_target_: matr.experiments.recipes.candidates.up_to_sqrt, _partial_: true, at_least: 1}
estimator: {_target_: matr.clusterers.SDP2, scale_rows: true, solver: native, tol: "${tol}"}
