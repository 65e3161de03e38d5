defaults:
  - /data: network
  - /method@methods.matr: matr_sdp1
  - /method@methods.cl: cl
suite: readings
sweep:
  name: [football, polbooks]
methods:
  matr: {estimator: {scale_rows: false}}
  cl: {estimator: {scale_rows: false}}
runs: 5
tables:
  reading_rows: {}
figures: {}
