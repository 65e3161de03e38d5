# The paper at full size, and the studies of how its results move with our readings of it.
suites: [paper, readings]
