defaults:
  - /method@methods.default_points: default_points
  - /method@methods.mixture_bic: mixture_bic
  - /method@methods.hdbscan: hdbscan
suite: benchmark
n_clusters_known: false
data: {_target_: matr.experiments.recipes.families.shapes, n: 500, noise: 0.07}
sweep:
  name: [moons, rings]
runs: 5
tables:
  points_unknown: {measure: ami, show_mean: true}
figures: {}
