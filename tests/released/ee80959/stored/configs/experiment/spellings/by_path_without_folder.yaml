defaults:
  - /experiment/with_ward
  - /data: two_blobs
  - _self_
tables:
  spellings: {}
