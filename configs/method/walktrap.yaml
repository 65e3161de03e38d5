label: Walktrap
takes: graph
requires: [igraph]
_target_: matr.experiments.recipes.peers.igraph_communities
algorithm: walktrap
