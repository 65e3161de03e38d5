# A value replaces the inherited sweep, and a list replaces the inherited mapping of candidates.
defaults: [blocks, _self_]
title: Three blocks
data: {n: 90, n_clusters: 3}
methods:
  cv: {candidates: [2, 3, 4], other_gaps: null}
  bh: null
tables:
  counts: {row_prefix: "three, "}
figures:
  blocks: {panel: b, only: [MATR-CV]}
