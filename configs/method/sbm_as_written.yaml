label: MATR-CV
takes: graph
_target_: matr.experiments.recipes.variants.sbm_as_written
estimator: {_target_: matr.clusterers.SDP2, tol: "${cv_tol}"}
candidates: {_target_: matr.experiments.recipes.candidates.up_to_sqrt, _partial_: true, at_least: 20}
splits: shared
ties: drawn
