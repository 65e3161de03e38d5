_target_: matr.datasets.make_planted_partition
n: 200
n_clusters: 4
p: 0.5
q: 0.1
