defaults:
  - /data: sbm_figure2
  - /method@methods.conditions: conditions_sbm
suite: theory
settings:
  - {label: equal, sizes: [100, 100, 100, 100]}
  - {label: unequal, sizes: [100, 50, 100, 50]}
sweep:
  rho: [0.2, 0.4, 0.6, 0.8, 1.0]
runs: 1
tables:
  conditions_sbm:
    measure: value
    row_prefix: "Figure 2, "
figures: {}
