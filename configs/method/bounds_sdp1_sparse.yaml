defaults: [matr_sdp1_sparse, _self_]
_target_: matr.experiments.recipes.theory.known.error_and_bounds
