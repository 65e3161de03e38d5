defaults:
  - variant_lambda_equal
  - _self_
  - override /data: network
sweep:
  rho: null
  name: [football, polbooks]
runs: 10
tables:
  variant_lambda: {row_prefix: "real, "}
