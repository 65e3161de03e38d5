defaults:
  - /data: network
  - /method@methods.bh: bh
title: polblogs' largest component
suite: variants
n_clusters_known: false
data: {name: polblogs, largest_component: true}
methods:
  bh: {estimator: null}
runs: 1
tables:
  variant_component: {measure: r, caption: The number of clusters without the nodes outside the largest component.}
figures: {}
