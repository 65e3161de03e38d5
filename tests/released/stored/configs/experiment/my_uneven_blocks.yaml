defaults: [my_blocks, _self_]
title: Uneven blocks
data: {sizes: [16, 8]}
methods: {matr_cv: null}
tables:
  my_counts: {row_prefix: "uneven, "}
figures:
  my_blocks: {panel: b, only: [BH]}
