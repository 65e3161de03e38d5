label: Ward
takes: points
_target_: sklearn.cluster.AgglomerativeClustering
linkage: ward
