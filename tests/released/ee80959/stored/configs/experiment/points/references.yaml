defaults:
  - with_ward
  - /data: two_blobs
  - _self_
data: {distance: "${experiments.blocks.data.p}"}
methods:
  ward: {label: "Ward on ${...data.n} rows"}
  agree:
    label: Agree
    takes: points
    _target_: my_rules.agree
    expected: ["${....data.n}", "${experiments.blocks.data.n_clusters}"]
sweep:
  n: "${experiments.blocks.sweep.n}"
runs: ${experiments.blocks.runs}
