label: CL
takes: graph
block_size: 10
_target_: matr.experiments.recipes.plug_in.choose_parameter
rule: {_target_: matr.baselines.cl_lambda, _partial_: true, low: 0.2, high: 0.8}
estimator: {_target_: matr.clusterers.SDP1, scale_rows: true, solver: native, tol: "${tol}"}
parameter: lam
