defaults: [/experiment/variants/variant_dense_mmsb4@_here_, _self_]
data: {n_clusters: 8, q: 0.01}
sweep:
  rho: [0.09, 0.12, 0.16, 0.21]
tables:
  variant_dense: {row_prefix: "r = 8, "}
