# The same graphs as the first 20 runs of mmsb4.
defaults:
  - /data: mmsb
  - /method@methods.half: matr_cv_spacl
  - /method@methods.seven_tenths: matr_cv_spacl
  - /method@methods.nine_tenths: matr_cv_spacl
suite: readings
n_clusters_known: false
sweep:
  rho: [0.01, 0.03, 0.06]
methods:
  half: {label: ratio 0.5, selector: {train_size: 0.5}}
  seven_tenths: {label: ratio 0.7, selector: {train_size: 0.7}}
  nine_tenths: {label: ratio 0.9, selector: {train_size: 0.9}}
runs: 20
block_size: 20
tables:
  reading_ratio_mmsb:
    measure: recovered
    spread: ci
    row_prefix: "r = 4, "
    caption: Exact recovery by MATR-CV under the MMSB at other training ratios than the 0.8 of Table 2.
figures: {}
