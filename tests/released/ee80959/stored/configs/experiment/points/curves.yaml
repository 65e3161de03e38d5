defaults:
  - /data: two_blobs
  - /method@methods.scan: scan_gaussian
suite: mine
data: {distance: "${.n}"}
methods:
  scan: {grid: {steps: 3}}
sweep:
  n: [12, 16]
runs: 1
tables: {}
figures:
  curves: {panel: a, kind: curve, y: ami, yscale: linear, setting: n=12}
  rows: {kind: data}
  embedding: {kind: tsne, setting: n=16}
