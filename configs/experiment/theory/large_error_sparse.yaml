defaults:
  - /data: sparse_blocks
  - /method@methods.matr: bounds_sdp1_sparse
  - /method@methods.conditions: conditions_sbm
title: Two blocks, nρ = (log n)² / 3
suite: theory
data: {n_clusters: 2, scale: 0.333}
sweep:
  n: [1000, 4000, 16000, 64000, 256000]
runs: 3
resources: {mem_mb: 2000}
tables:
  large_error: {measure: value, only: ["MATR*", "SBM, τ", "SBM, r√(nρ)"], row_prefix: "sparse, n = "}
figures:
  large_error:
    panel: b
    y: value
    only: ["*error", "*Theorem 1"]
    ylabel: "error ‖X − X₀‖², and its bound"
    xscale: log
    xlabel: nodes n
