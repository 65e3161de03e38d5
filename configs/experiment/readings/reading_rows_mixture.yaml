defaults:
  - /data: sparse_mixture
  - /method@methods.matr: matr_gaussian
  - /method@methods.ds: ds
  - /method@methods.knn: knn
  - /method@methods.mst: mst
data:
  weights: [20, 1, 1]
sweep:
  separation: [40, 100, 200]
suite: readings
methods:
  matr: {estimator: {scale_rows: false}}
  ds: {estimator: {scale_rows: false}}
  knn: {estimator: {scale_rows: false}}
  mst: {estimator: {scale_rows: false}}
block_size: 10
tables:
  reading_rows: {row_prefix: "unequal mixture, "}
figures: {}
