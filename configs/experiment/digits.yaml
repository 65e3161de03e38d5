defaults:
  - /data: digits
  - /method@methods.matr: matr_gaussian
  - /method@methods.ds: ds
  - /method@methods.knn: knn
  - /method@methods.mst: mst
title: digits
runs: 5
tables:
  digits: {caption: NMI of spectral clustering on the standardised digits.}
figures:
  figure6: {kind: tsne, caption: "The digits on a t-SNE map, coloured by class and by each method's clusters."}
