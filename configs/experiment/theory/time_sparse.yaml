defaults:
  - /data: sparse_blocks
  - /method@methods.lowrank: matr_sdp1_sparse
title: Four blocks of mean degree 20, 7 values of λ
suite: theory
data: {scale: 62, power: 0}
sweep:
  n: [1000, 10000, 100000, 1000000]
runs: 1
resources: {mem_mb: 3000}
tables:
  time: {measure: seconds, row_prefix: "sparse, n = "}
figures:
  time: {panel: b, y: seconds, xscale: log, yscale: log, xlabel: nodes n}
