defaults:
  - /method@methods.default_points: default_points
  - /method@methods.genie: genie
  - /method@methods.mixture: mixture
suite: benchmark
n_clusters_known: true
data: {_target_: matr.experiments.recipes.families.shapes, n: 500, noise: 0.07}
sweep:
  name: [moons, rings]
runs: 5
tables:
  points_known: {measure: ami, show_mean: true}
figures: {}
