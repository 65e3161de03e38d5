defaults:
  - /data: network
  - /method@methods.matr: matr_sdp1
  - /method@methods.cl: cl
suite: variants
sweep:
  name: [polblogs]
methods:
  matr: {label: "MATR, unscaled, λ up to 0.15", estimator: {scale_rows: false}, grid: [0.0, 0.05, 0.1, 0.15]}
  cl: {label: "CL, unscaled", estimator: {scale_rows: false}}
runs: 1
resources: {mem_mb: 2000, runtime: 60}
tables:
  variant_rows: {caption: NMI when the eigenvectors' rows are not scaled to unit length.}
figures: {}
