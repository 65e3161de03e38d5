label: MATR (uncertified)
takes: graph
_target_: matr.experiments.recipes.tuning.tune
estimator: {_target_: matr.experiments.recipes.theory.large.low_rank, program: sdp1}
parameter: lam
grid: {_target_: matr.experiments.recipes.theory.large.sparse_lambdas, _partial_: true, steps: 7}
