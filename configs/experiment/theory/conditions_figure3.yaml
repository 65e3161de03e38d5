defaults:
  - /data: sbm_figure3
  - /method@methods.conditions: conditions_sbm
suite: theory
settings:
  - {label: equal, sizes: [100, 100, 100, 100]}
  - {label: unequal, sizes: [120, 80, 120, 80]}
sweep:
  rho: [0.2, 0.3, 0.4, 0.5, 0.6]
runs: 1
tables:
  conditions_sbm:
    measure: value
    row_prefix: "Figure 3, "
figures: {}
