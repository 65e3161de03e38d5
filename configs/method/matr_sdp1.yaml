label: MATR
takes: graph
_target_: matr.experiments.recipes.tuning.tune
estimator: {_target_: matr.clusterers.SDP1, scale_rows: true, solver: native, tol: "${tol}"}
parameter: lam
grid: ${lambdas}
