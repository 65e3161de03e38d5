defaults:
  - /data: sbm_figure1
  - /method@methods.scan: scan_sdp1
title: SDP-1 on a block model
tables: {}
figures:
  figure1:
    panel: a
    kind: curve
    spread: none
    xlabel: penalty λ
    caption: NMI against the tuning parameter; the mean over runs, and each run as a thin line.
  figure4:
    panel: a
    kind: data
    caption: >-
      The data of the first run of Figure 1. The means in (b) are random, so the two large clusters are the
      closest pair, as the paper describes them, in only some draws.
