defaults:
  - /data: sbm_figure2
  - /method@methods.half: ecv_lambda
  - /method@methods.matr: matr_sdp1
  - /method@methods.cl: cl
suite: variants
sweep:
  rho: [0.8, 1.0]
methods:
  half: {label: "ECV, trained on 0.5", rule: {holdout: 0.5}}
  matr:
    label: MATR, all eigenvectors
    estimator: {_target_: matr.experiments.recipes.variants.SDP1WithAllEigenvectors}
  cl:
    label: CL, all eigenvectors
    estimator: {_target_: matr.experiments.recipes.variants.SDP1WithAllEigenvectors}
runs: 5
tables:
  variant_lambda: {row_prefix: "equal, ", caption: Figure 2 A and Table 1a under other readings; mean NMI.}
figures: {}
