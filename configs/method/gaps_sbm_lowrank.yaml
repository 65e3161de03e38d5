label: MATR-CV (uncertified)
takes: graph
_target_: matr.experiments.recipes.theory.unknown.under_sbm
selector:
  _target_: matr.MATRCV
  estimator: {_target_: matr.experiments.recipes.theory.large.low_rank, program: sdp2}
  train_size: 0.5
  n_splits: 1
  gap: sbm
candidates: [1, 2, 3, 4, 5, 6, 7, 8]
