seed: 11
batches: 1  # so that two settings share a part
