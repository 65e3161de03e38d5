defaults:
  - /method@methods.ward: ward
  - /method@methods.cuts: cuts
suite: mine
data: {_target_: matr.io.load_labelled, kind: points, path: my/points.csv, labels: group}
methods:
  absent: {label: Absent, takes: points, _target_: matr_absent_package.cluster, requires: [matr_absent_package]}
inputs: [my/quantile.txt, "!my/scratch"]
tables:
  own_file: {measure: ami, methods_as_rows: true}
figures: {}
