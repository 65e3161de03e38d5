label: Mixture + BIC
takes: points
_target_: matr.experiments.recipes.peers.mixture_with_bic
max_clusters: 20
max_columns: 50
