defaults: [mixture_equal, _self_]
title: Mixture, unequal weights
data:
  weights: [20, 1, 1]
tables:
  figure2_mixture: {row_prefix: "unequal, "}
figures:
  figure2: {panel: D}
  figure5: {panel: b}
