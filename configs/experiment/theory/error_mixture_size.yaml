defaults:
  - /data: equidistant_mixture
  - /method@methods.matr: bounds_gaussian
title: Mixture, δ = 4
suite: theory
sweep:
  n: [60, 125, 250, 500, 1000, 2000]
runs: 5
tables:
  error_mixture:
    measure: value
    row_prefix: "δ = 4, n = "
    caption: Mean error of MATR on three unit Gaussians in 20 dimensions, and its bounds. The largest possible error is 4.
figures:
  matr_error:
    panel: c
    y: value
    ylabel: "error ‖X − X₀‖², and its bounds"
    yscale: log
    xscale: log
    xlabel: points n
