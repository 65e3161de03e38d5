# With no noise, λ from 0.1 to 0.4 merges the last two blocks, and λ from 0.4 to 0.8 finds all three.
defaults:
  - /data: nested_blocks
title: Three blocks
suite: theory
data:
  B: [[0.9, 0.1, 0.1], [0.1, 0.8, 0.4], [0.1, 0.4, 0.8]]
methods:
  sdp1: {label: SDP-1, takes: graph, _target_: matr.experiments.recipes.theory.known.exact_solutions, lam: 0.5}
sweep:
  n: [120, 480]
  methods.sdp1.lam: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85]
runs: 5
tables: {}
figures:
  lambda_ranges:
    x: methods.sdp1.lam
    xlabel: penalty λ
    y: value
    ylabel: share of runs with exactly this solution
    caption: Where SDP-1's solution is a partition; mean and standard deviation over runs.
