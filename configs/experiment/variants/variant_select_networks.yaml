defaults:
  - /experiment/variants/variant_select_equal@_here_
  - _self_
  - override /data: network
sweep:
  rho: null
  name: [football, polbooks]
methods:
  log10: {candidates: {at_least: 20}}
  half: {candidates: {at_least: 20}}
  three_fifths: {candidates: {at_least: 20}}
tables:
  variant_counts: {row_prefix: "real, "}
