defaults:
  - /data: nested_blocks
  - /method@methods.matr: bounds_sdp1
title: Block model, n = 400
suite: theory
sweep:
  rho: [0.2, 0.4, 0.6, 0.8, 1.0]
runs: 5
tables:
  error_sbm: {measure: value, row_prefix: "n = 400, ρ = "}
figures:
  matr_error:
    panel: b
    y: value
    ylabel: "error ‖X − X₀‖², and its bounds"
    yscale: log
    xscale: linear
    xlabel: density factor ρ
