defaults:
  - /data: mmsb
  - /method@methods.whole: matr_cv_spacl
suite: variants
n_clusters_known: false
sweep:
  rho: [0.03, 0.13]
methods:
  whole:
    label: MATR-CV, block of the whole A²
    _target_: matr.experiments.recipes.variants.with_whole_two_hop
    candidates: {at_most: 20}
runs: 10
block_size: 10
tables:
  variant_two_hop:
    measure: r
    statistic: median
    show_truth: true
    caption: Median number of clusters in Table 2a's model, from at most 20, when Ŝ²² is a block of the whole A².
figures: {}
