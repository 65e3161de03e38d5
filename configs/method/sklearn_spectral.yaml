label: SpectralClustering
takes: graph
_target_: sklearn.cluster.SpectralClustering
affinity: precomputed
