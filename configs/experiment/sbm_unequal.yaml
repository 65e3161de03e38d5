defaults: [sbm_equal, _self_]
title: SBM, unequal sizes
data:
  sizes: [100, 50, 100, 50]
tables:
  figure2_sbm: {row_prefix: "unequal, "}
figures:
  figure2: {panel: B}
