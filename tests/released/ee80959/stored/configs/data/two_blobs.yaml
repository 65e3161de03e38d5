_target_: my_code.two_blobs
n: 20
distance: 2.5
