defaults:
  - /experiment/counting/counting_mmsb@_here_
  - /method@methods.sdp: matr_cv_sdp2
  - _self_
title: DCSBM
data: {mixed: 0.0, tail: 3.0}
methods:
  sdp: {label: MATR-CV with SDP-2, candidates: "${..edges.candidates}", other_gaps: null, estimator: null}
tables:
  counting_cells: {row_prefix: "DCSBM, "}
  counting_ranks: {row_prefix: "DCSBM, "}
figures:
  counting_mmsb: null
  counting_dcsbm: {kind: heatmap, measure: recovered, x: rho, xlabel: ρ, ylabel: r, columns: 4, size: [9, 6]}
