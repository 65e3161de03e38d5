defaults:
  - labelled
  - optional /method@methods.knn: knn
  - optional /method@methods.missing: no_such_file
  - /method@methods.nothing: null
  - _self_
  - override /method@methods.ward: average
  - override /data: sparse_mixture
data: {n_features: 3}
settings:
  - {n: 18, separation: 60}
  - {n: 24, separation: 90, methods: {ward: {linkage: single}}}
tables:
  labelled: null
  swapped: {measure: value, only: [KNN]}
