defaults: [matr_gaussian, _self_]
label: Spectral
_target_: matr.experiments.recipes.tuning.scan
relative: true
