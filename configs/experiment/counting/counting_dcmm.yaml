defaults:
  - /experiment/counting/counting_mmsb@_here_
  - _self_
title: DCMM
data: {tail: 3.0}
tables:
  counting_cells: {row_prefix: "DCMM, "}
  counting_ranks: {row_prefix: "DCMM, "}
figures:
  counting_mmsb: null
  counting_dcmm: {kind: heatmap, measure: recovered, x: rho, xlabel: ρ, ylabel: r, columns: 4, size: [9, 6]}
