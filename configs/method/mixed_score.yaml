label: Mixed-SCORE
takes: graph
_target_: matr.clusterers.MixedSCORE
