label: matr
takes: points
_target_: matr.cluster_points
