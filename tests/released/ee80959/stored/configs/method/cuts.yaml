label: Cut
takes: points
_target_: my_code.cuts
requires: [numpy]
block_size: 1
