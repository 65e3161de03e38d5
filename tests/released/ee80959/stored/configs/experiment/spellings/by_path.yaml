defaults:
  - /experiment/parts/with_ward
  - /data: two_blobs
  - _self_
tables:
  spellings: {}
