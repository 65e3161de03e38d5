defaults: [/experiment/readings/reading_ratio_mmsb4@_here_, _self_]
data: {n_clusters: 8, q: 0.01}
sweep:
  rho: [0.05, 0.09]
tables:
  reading_ratio_mmsb: {row_prefix: "r = 8, "}
