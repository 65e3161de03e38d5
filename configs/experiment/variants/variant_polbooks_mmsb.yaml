defaults:
  - /experiment/variants/variant_mmsb4@_here_
  - _self_
  - override /data: network
title: polbooks
data: {name: polbooks}
sweep: {rho: null}
runs: 10
tables:
  variant_table2a: null
  variant_polbooks_mmsb:
    measure: r
    statistic: median
    methods_as_rows: true
    caption: Median number of clusters on polbooks under the MMSB, under other readings.
