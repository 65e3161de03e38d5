defaults:
  - /data: network
  - /method@methods.conditions: conditions_sbm
suite: theory
sweep:
  name: [football, polbooks, polblogs]
runs: 1
tables:
  conditions_sbm:
    measure: value
    row_prefix: "real, "
figures: {}
