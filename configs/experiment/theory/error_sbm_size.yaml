defaults:
  - /data: nested_blocks
  - /method@methods.matr: bounds_sdp1
title: Block model, ρ = 1
suite: theory
sweep:
  n: [50, 100, 200, 400, 800]
runs: 5
block_size: 1
tables:
  error_sbm:
    measure: value
    row_prefix: "ρ = 1, n = "
    caption: Mean error of MATR with SDP-1 on Figure 2's block model, and its bound. The largest possible error is 6.
figures:
  matr_error:
    panel: a
    y: value
    ylabel: "error ‖X − X₀‖², and its bounds"
    yscale: log
    xscale: log
    xlabel: nodes n
    caption: MATR's error, that of its best candidate, and the bounds; mean and standard deviation over runs.
