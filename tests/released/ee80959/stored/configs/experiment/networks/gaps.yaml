# Null drops the inherited swept key. One parameter is swept in the dotted spelling, and one in the nested.
defaults: [/experiment/blocks, _self_]
data: {n: 24}
methods:
  cv:
    selector: {estimator: {tol: "${tol}"}}
    estimator: null
    other_gaps: null
    other_rules:
      best mean: {_target_: my_rules.best_mean, _partial_: true}
sweep:
  n: null
  methods.cv.selector.gap_scale: [0.5, 1]
  methods: {cv: {selector: {n_splits: [2, 3]}}}
runs: 1
tables:
  counts: null
  gaps: {measure: recovered}
figures:
  blocks: null
  gaps: {x: methods.cv.selector.gap_scale, y: too_few}
