defaults:
  - /data: equidistant_mixture
  - /method@methods.matr: bounds_gaussian
title: Mixture, n = 500
suite: theory
sweep:
  distance: [1, 2, 4, 8, 16, 32]
runs: 10
block_size: 10
tables:
  error_mixture: {measure: value, row_prefix: "n = 500, δ = "}
figures:
  matr_error:
    panel: d
    y: value
    ylabel: "error ‖X − X₀‖², and its bounds"
    yscale: log
    xscale: log
    xlabel: distance δ between means
