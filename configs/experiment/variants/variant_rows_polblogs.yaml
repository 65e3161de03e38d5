defaults:
  - /data: network
  - /method@methods.matr: matr_sdp1
  - /method@methods.cl: cl
  - /method@methods.matr_all: matr_sdp1
  - /method@methods.cl_all: cl
suite: variants
sweep:
  name: [polblogs]
methods:
  matr: {label: "MATR, unscaled, λ up to 0.15", estimator: {scale_rows: false}, grid: [0.0, 0.05, 0.1, 0.15]}
  cl: {label: "CL, unscaled", estimator: {scale_rows: false}}
  matr_all:
    label: "MATR, all rows scaled, λ up to 0.15"
    estimator: {_target_: matr.experiments.recipes.variants.SDP1WithAllRowsScaled}
    grid: [0.0, 0.05, 0.1, 0.15]
  cl_all:
    label: "CL, all rows scaled"
    estimator: {_target_: matr.experiments.recipes.variants.SDP1WithAllRowsScaled}
runs: 1
resources: {mem_mb: 2000, runtime: 60}
tables:
  variant_rows: {caption: "NMI when the eigenvectors' rows are not scaled to unit length, or when even the negligible ones are."}
figures: {}
