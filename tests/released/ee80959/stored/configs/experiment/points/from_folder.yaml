defaults:
  - with_ward
  - /data: labelled_points
  - _self_
sets: points
runs: 1
