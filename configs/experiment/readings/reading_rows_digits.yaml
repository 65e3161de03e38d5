defaults:
  - /data: digits
  - /method@methods.matr: matr_gaussian
  - /method@methods.ds: ds
  - /method@methods.knn: knn
  - /method@methods.mst: mst
title: digits
suite: readings
methods:
  matr: {estimator: {scale_rows: false}}
  ds: {estimator: {scale_rows: false}}
  knn: {estimator: {scale_rows: false}}
  mst: {estimator: {scale_rows: false}}
runs: 1
tables:
  reading_rows: {caption: Mean NMI when the eigenvectors' rows are not scaled to unit length.}
figures: {}
