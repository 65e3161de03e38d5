defaults:
  - /data: gaussians
suite: tiny
data: {n: 30}
methods:
  held: {label: Held, takes: points, _target_: held.cluster}
runs: 4
resources: {threads: 2, partition: special}
