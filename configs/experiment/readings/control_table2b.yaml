defaults: [/experiment/readings/control_table2a@_here_, _self_]
data: {n_clusters: 8, p: 0.13375, q: 0.13375}
sweep:
  rho: [0.02, 0.05, 0.09, 0.12, 0.16, 0.21]
runs: 20
tables:
  control_table2a: null
  control_table2b:
    measure: recovered
    spread: ci
    methods_as_rows: true
    caption: Fraction of runs that answer 8 on graphs without communities, at the densities of Table 2b.
  control_counts: {row_prefix: "Table 2b, "}
