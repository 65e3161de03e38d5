defaults:
  - /data: sbm_figure1
  - /method@methods.conditions: conditions_sbm
suite: theory
title: Figure 1
runs: 1
tables:
  conditions_sbm:
    measure: value
    caption: The conditions of Corollary 2 and Theorem 8 in the paper's settings. A real network's B is estimated from its labels.
figures: {}
