label: ECV
takes: graph
_target_: matr.experiments.recipes.plug_in.choose_parameter
rule: {_target_: matr.baselines.ecv_lambda, _partial_: true, n_splits: 3, holdout: 0.1, tol: "${cv_tol}"}
candidates: ${lambdas}
estimator: {_target_: matr.clusterers.SDP1, scale_rows: true, solver: native, tol: "${tol}"}
parameter: lam
