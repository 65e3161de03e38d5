_target_: matr.datasets.make_mmsb
n: 2000
n_clusters: 4
p: 1.0
q: 0.1
rho: 0.06
