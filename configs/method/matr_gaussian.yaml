label: MATR
takes: points
_target_: matr.experiments.recipes.tuning.tune
estimator: {_target_: matr.clusterers.GaussianSpectral, scale_rows: true}
parameter: bandwidth
grid: {_target_: matr.clusterers.bandwidth_grid, _partial_: true, steps: 20}
