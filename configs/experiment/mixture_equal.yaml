defaults:
  - /data: sparse_mixture
  - /method@methods.matr: matr_gaussian
  - /method@methods.ds: ds
  - /method@methods.knn: knn
  - /method@methods.mst: mst
title: Mixture, equal weights
sweep:
  separation: [0, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200]
runs: 50
block_size: 50
tables:
  figure2_mixture: {row_prefix: "equal, ", caption: Mean NMI behind Figure 2 C and D.}
figures:
  figure2: {panel: C, xlabel: separation c}
  figure5:
    panel: a
    kind: data
    setting: separation=100
    caption: The two informative coordinates of the mixtures, at separation 100.
