defaults:
  - /method@methods.ward: ward
  - /method@methods.cuts: cuts
suite: mine
data: {_target_: matr.io.load_labelled, kind: points, path: my/points.csv, labels: group}
runs: 6  # enough for the interval of a median
block_size: 6
tables:
  paired: {measure: ari, statistic: median, spread: ci, compare_to: Ward}
  times: {measure: seconds, spread: none, methods_as_rows: true}
figures: {}
