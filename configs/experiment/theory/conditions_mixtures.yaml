defaults:
  - /data: sparse_mixture
  - /method@methods.conditions: conditions_mixture
suite: theory
settings:
  - {label: equal, weights: [1, 1, 1]}
  - {label: unequal, weights: [20, 1, 1]}
sweep:
  separation: [20, 40, 60, 100, 140, 200]
block_size: 40
runs: 40
tables:
  conditions_mixture:
    measure: value
    statistic: median
    caption: The distance between the nearest means of Figure 2 C and D, and the distance at which the bound of Corollary 4 is 1; median over draws.
figures: {}
