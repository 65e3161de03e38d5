label: DS
takes: points
_target_: matr.experiments.recipes.plug_in.choose_parameter
rule: {_target_: matr.baselines.ds_bandwidth, _partial_: true, near: 0.05, coverage: 0.95}
estimator: {_target_: matr.clusterers.GaussianSpectral, scale_rows: true}
parameter: bandwidth
