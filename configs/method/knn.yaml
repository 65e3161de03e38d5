label: KNN
takes: points
_target_: matr.experiments.recipes.plug_in.choose_parameter
rule: {_target_: matr.baselines.knn_bandwidth, _partial_: true}
estimator: {_target_: matr.clusterers.GaussianSpectral, scale_rows: true}
parameter: bandwidth
