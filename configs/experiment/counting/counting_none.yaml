defaults:
  - /experiment/counting/counting_mmsb@_here_
  - /method@methods.sdp: matr_cv_sdp2
  - _self_
title: No communities
data: {n_clusters: 1}
methods:
  sdp: {label: MATR-CV with SDP-2, candidates: "${..edges.candidates}", other_gaps: null, estimator: null}
settings:
  - {label: even, tail: null}
  - {label: uneven, tail: 3.0}
sweep:
  n_clusters: null
  rho: [0.025, 0.075, 0.2]
runs: 8
tables:
  counting_cells: {row_prefix: "none, "}
  counting_ranks: null
figures:
  counting_mmsb: null
  counting_none: {kind: heatmap, measure: recovered, x: rho, xlabel: ρ, ylabel: degrees, columns: 4, size: [9.5, 5]}
