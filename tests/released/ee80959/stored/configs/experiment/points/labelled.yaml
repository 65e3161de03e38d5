# Its parent lies in another subfolder, and is named without it.
defaults:
  - with_ward
  - /data: two_blobs
  - _self_
settings:
  - {label: small and near, n: 16, distance: 1.5}
  - {label: large and far, n: 24, distance: 3}
tables:
  labelled: {show_mean: true}
