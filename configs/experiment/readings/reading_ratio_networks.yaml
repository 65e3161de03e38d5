defaults:
  - /data: network
  - /method@methods.seven_tenths: matr_cv_sdp2
  - /method@methods.nine_tenths: matr_cv_sdp2
suite: readings
n_clusters_known: false
sweep:
  name: [football, polbooks]
methods:
  seven_tenths: {label: ratio 0.7, selector: {train_size: 0.7}, candidates: {at_least: 20}, estimator: null}
  nine_tenths: {label: ratio 0.9, selector: {train_size: 0.9}, candidates: {at_least: 20}, estimator: null}
runs: 5
tables:
  reading_ratio_sbm:
    measure: r
    statistic: median
    hide: ["*×*"]
    caption: Median number of clusters that MATR-CV chooses at other training ratios than the 0.5 of Tables 1b and 3.
figures: {}
