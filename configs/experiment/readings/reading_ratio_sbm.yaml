defaults:
  - /data: sbm_figure3
  - /method@methods.seven_tenths: matr_cv_sdp2
  - /method@methods.nine_tenths: matr_cv_sdp2
suite: readings
n_clusters_known: false
sweep:
  rho: [0.4]
methods:
  seven_tenths: {label: ratio 0.7, selector: {train_size: 0.7}, candidates: {at_least: 20}, estimator: null}
  nine_tenths: {label: ratio 0.9, selector: {train_size: 0.9}, candidates: {at_least: 20}, estimator: null}
runs: 5
tables:
  reading_ratio_sbm:
    measure: r
    statistic: median
    hide: ["*×*"]
    row_prefix: "equal, "
figures: {}
