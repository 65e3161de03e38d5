defaults:
  - /experiment/variants/variant_as_written_sbm@_here_
  - /method@methods.range: matr_cv_sdp2
  - /method@methods.ecv_range: ecv_sbm
  - _self_
  - override /data: network
sweep:
  rho: null
  name: [football, polbooks]
methods:
  range: {label: "MATR-CV, up to √n", other_gaps: null, estimator: null}
  ecv_range: {label: "ECV, up to √n", estimator: null}
runs: 10
tables:
  variant_as_written: {row_prefix: "real, "}
