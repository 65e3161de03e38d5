defaults:
  - /data: correlated_mixture
  - /method@methods.scan: scan_gaussian
title: Spectral clustering on a mixture
tables: {}
figures:
  figure1: {panel: b, kind: curve, spread: none, xlabel: bandwidth θ / diameter of the data}
  figure4: {panel: b, kind: data}
