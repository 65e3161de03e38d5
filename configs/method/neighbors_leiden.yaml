label: Neighbours + Leiden
takes: points
requires: [igraph]
_target_: matr.experiments.recipes.peers.neighbors_leiden
max_columns: 50
