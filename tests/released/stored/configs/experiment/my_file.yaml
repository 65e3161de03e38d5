defaults:
  - /method@methods.knn: knn
  - /method@methods.ward: ward
  - /method@methods.random: random_labels
suite: mine
data: {_target_: matr.io.load_labelled, kind: points, path: my/points.csv, labels: group}
runs: 2
tables:
  my_file: {measure: ami, methods_as_rows: true}
