defaults:
  - /data: block_model
  - /method@methods.cv: matr_cv_sdp2
  - /method@methods.bh: bh_plain
title: Small blocks
suite: mine
n_clusters_known: false
data: {n: 100, n_clusters: 2, p: 0.95, q: 0.02}  # The sweep wins over this n.
methods:
  cv: {selector: {n_splits: 2}, other_gaps: {half gap: 0.5}}
sweep:
  n: [48, 60]
runs: 3
block_size: 2
resources: {mem_mb: 800, runtime: 5, threads: 1}
tables:
  counts: {measure: r, statistic: median, show_truth: true, hide: ["*×*"], row_prefix: "two, ", caption: Clusters found.}
figures:
  blocks: {panel: a, x: n, y: r, xlabel: nodes, ylabel: clusters, xscale: log, only: [MATR-CV, "BH*"], caption: Blocks.}
