label: matr
takes: graph
_target_: matr.cluster_graph
