defaults:
  - /data: sbm_figure2
  - /method@methods.matr: matr_sdp1
  - /method@methods.ecv: ecv_lambda
  - /method@methods.cl: cl
title: SBM, equal sizes
sweep:
  rho: [0.2, 0.4, 0.6, 0.8, 1.0]
tables:
  figure2_sbm: {row_prefix: "equal, ", caption: Mean NMI behind Figure 2 A and B.}
figures:
  figure2:
    panel: A
    xlabel: density factor ρ
    caption: NMI with λ (A, B) or the bandwidth (C, D) tuned; mean and standard deviation over runs.
