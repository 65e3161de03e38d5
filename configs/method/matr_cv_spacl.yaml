label: MATR-CV
takes: graph
_target_: matr.experiments.recipes.selection.cross_validate
selector:
  _target_: matr.MATRCV
  estimator: {_target_: matr.clusterers.SPACL, prune: true}
  similarity: two_hop
  train_size: 0.8
  n_splits: 5
  gap: mmsb
candidates: {_target_: matr.experiments.recipes.candidates.up_to_mean_degree, _partial_: true, at_most: null}
