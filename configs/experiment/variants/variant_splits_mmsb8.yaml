defaults: [/experiment/variants/variant_splits_mmsb4@_here_, _self_]
data: {n_clusters: 8, q: 0.01}
sweep:
  rho: [0.02, 0.05, 0.09, 0.12, 0.16, 0.21]
tables:
  variant_table2a: null
  variant_table2b: {measure: recovered}
