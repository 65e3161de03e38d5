defaults:
  - /data: nested_blocks
  - /method@methods.spacl: matr_cv_spacl
title: MATR-CV
suite: theory
n_clusters_known: false
methods:
  sdp2:
    label: with SDP-2
    takes: graph
    _target_: matr.experiments.recipes.selection.cross_validate
    selector:
      _target_: matr.MATRCV
      estimator: {_target_: matr.clusterers.SDP2, tol: "${cv_tol}"}
      train_size: 0.5
      n_splits: 1
      gap: sbm
    candidates: [1, 2, 3, 4]
  spacl: {label: with SPACL, candidates: {at_most: 4}}
settings:
  - {label: "-0.3", B: [[0.6, 0.4], [0.4, 0.1]]}
  - {label: "-0.2", B: [[0.6, 0.4], [0.4, 0.2]]}
  - {label: "-0.1", B: [[0.6, 0.4], [0.4, 0.3]]}
  - {label: "0.0", B: [[0.6, 0.4], [0.4, 0.4]]}
  - {label: "0.1", B: [[0.6, 0.4], [0.4, 0.5]]}
  - {label: "0.2", B: [[0.6, 0.4], [0.4, 0.6]]}
runs: 20
block_size: 20
tables:
  outside_matr_cv:
    measure: recovered
    row_prefix: "p_gap = "
    caption: Fraction of runs in which MATR-CV finds the 2 blocks, as weak assortativity ends.
figures:
  outside: {panel: b, y: recovered, xlabel: p_gap}
