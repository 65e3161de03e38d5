_target_: matr.datasets.make_dcmm
n: 400
n_clusters: 4
p: 1.0
q: 0.1
rho: 0.2
tail: 3.0
mixed: 1.0
