label: Leiden, bisected
takes: graph
requires: [igraph]
_target_: matr.experiments.recipes.peers.leiden_at_size
