defaults:
  - /experiment/variants/variant_lambda_equal@_here_
  - _self_
  - override /data: network
sweep:
  rho: null
  name: [football, polbooks]
runs: 10
tables:
  variant_lambda: {row_prefix: "real, "}
