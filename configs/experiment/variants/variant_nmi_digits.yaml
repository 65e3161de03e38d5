defaults:
  - /data: digits
title: digits
suite: variants
methods:
  matr:
    label: MATR
    takes: points
    _target_: matr.experiments.recipes.variants.geometric_nmi
    recipe:
      _partial_: true
      estimator: {_target_: matr.clusterers.GaussianSpectral}
      parameter: bandwidth
      _target_: matr.experiments.recipes.tuning.tune
      grid: {_target_: matr.clusterers.bandwidth_grid, _partial_: true}
  ds:
    label: DS
    takes: points
    _target_: matr.experiments.recipes.variants.geometric_nmi
    recipe:
      _partial_: true
      estimator: {_target_: matr.clusterers.GaussianSpectral}
      parameter: bandwidth
      _target_: matr.experiments.recipes.plug_in.choose_parameter
      rule: {_target_: matr.baselines.ds_bandwidth, _partial_: true}
  knn:
    label: KNN
    takes: points
    _target_: matr.experiments.recipes.variants.geometric_nmi
    recipe:
      _partial_: true
      estimator: {_target_: matr.clusterers.GaussianSpectral}
      parameter: bandwidth
      _target_: matr.experiments.recipes.plug_in.choose_parameter
      rule: {_target_: matr.baselines.knn_bandwidth, _partial_: true}
  mst:
    label: MST
    takes: points
    _target_: matr.experiments.recipes.variants.geometric_nmi
    recipe:
      _partial_: true
      estimator: {_target_: matr.clusterers.GaussianSpectral}
      parameter: bandwidth
      _target_: matr.experiments.recipes.plug_in.choose_parameter
      rule: {_target_: matr.baselines.mst_bandwidth, _partial_: true}
runs: 2
tables:
  variant_nmi: {measure: value, caption: "Mean NMI over the geometric mean of the entropies, in place of the arithmetic."}
figures: {}
