# This file has no data, so it is only a part of the studies that inherit it.
defaults:
  - /method@methods.ward: ward
suite: mine
figures: {}
