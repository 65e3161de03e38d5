# A list replaces the data file's list, and one of its items is swept.
defaults:
  - /data: sbm_figure2
  - /method@methods.bh: bh_plain
suite: mine
n_clusters_known: false
data: {sizes: [12, 12], B: [[0.9, 0.1], [0.1, 0.9]]}
sweep:
  sizes.0: [10, 14]
  rho: [0.8, 1]
