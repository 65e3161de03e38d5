defaults:
  - /data: sbm_figure1
  - /method@methods.scan: scan_sdp1
title: SDP-1 on a block model
tables: {}
figures:
  figure1:
    panel: a
    kind: curve
    xlabel: penalty λ
    caption: NMI against the tuning parameter; mean and standard deviation over runs.
  figure4: {panel: a, kind: data, caption: The data of the first run of Figure 1.}
