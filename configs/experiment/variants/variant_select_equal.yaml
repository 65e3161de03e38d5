# The graphs and splits of Table 3a.
defaults:
  - /data: sbm_figure3
  - /method@methods.log10: matr_cv_sdp2
  - /method@methods.half: ecv_sbm
  - /method@methods.three_fifths: ecv_sbm
  - /method@methods.rank_70: ecv_mmsb
  - /method@methods.rank_60: ecv_mmsb
  - /method@methods.plain: bh_plain
suite: variants
n_clusters_known: false
sweep:
  rho: [0.2, 0.3, 0.4, 0.5, 0.6]
methods:
  # √(log₁₀ n / ln n), which does not depend on n
  log10: {label: "MATR-CV, log10", selector: {gap_scale: 0.659}, other_gaps: null, estimator: null}
  half: {label: "ECV, trained on 0.5", rule: {holdout: 0.5}, estimator: null}
  three_fifths: {label: "ECV, trained on 0.6", rule: {holdout: 0.4}, estimator: null}
  rank_70: {label: "ECV, of the rank, trained on 0.7", rule: {holdout: 0.3}, candidates: {at_most: 20}}
  rank_60: {label: "ECV, of the rank, trained on 0.6", rule: {holdout: 0.4}, candidates: {at_most: 20}}
  plain: {label: "BH, plain"}
tables:
  variant_counts:
    measure: r
    statistic: median
    row_prefix: "equal, "
    caption: Tables 1b and 3 under other readings; median number of clusters.
figures: {}
