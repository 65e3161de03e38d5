defaults: [matr_sdp1, _self_]
label: SDP-1
_target_: matr.experiments.recipes.tuning.scan
