label: Genie
takes: points
requires: [genieclust]
_target_: matr.experiments.recipes.peers.at_both_scalings
estimator: {_target_: genieclust.Genie}
max_columns: 50
