defaults:
  - /data: network
  - /method@methods.matr: matr_sdp1
  - /method@methods.ecv: ecv_lambda
  - /method@methods.cl: cl
title: Tuning λ on real networks
sweep:
  name: [football, polbooks]
block_size: 10
tables:
  table1a: {caption: NMI of SDP-1 on real networks with λ tuned.}
figures: {}
