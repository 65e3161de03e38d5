label: BH
takes: graph
block_size: 10
_target_: matr.experiments.recipes.plug_in.choose_n_clusters
rule: {_target_: matr.baselines.bethe_hessian, _partial_: true, corrected: true, max_clusters: 15, ratio: 5}
estimator: {_target_: matr.clusterers.SDP2, scale_rows: true, solver: native, tol: "${tol}"}
