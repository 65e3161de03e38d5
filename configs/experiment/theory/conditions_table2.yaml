defaults:
  - /data: mmsb
  - /method@methods.conditions: conditions_mmsb
suite: theory
settings:
  - {label: "r = 4, ρ = 0.01", n_clusters: 4, q: 0.1, rho: 0.01}
  - {label: "r = 4, ρ = 0.13", n_clusters: 4, q: 0.1, rho: 0.13}
  - {label: "r = 8, ρ = 0.02", n_clusters: 8, q: 0.01, rho: 0.02}
  - {label: "r = 8, ρ = 0.21", n_clusters: 8, q: 0.01, rho: 0.21}
runs: 1
tables:
  conditions_mmsb:
    measure: value
    caption: The conditions of Theorem 10 at both ends of Table 2.
figures: {}
