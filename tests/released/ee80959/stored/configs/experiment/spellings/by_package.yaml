defaults:
  - /experiment/parts/with_ward@_here_
  - /data: two_blobs
  - _self_
tables:
  spellings: {}
