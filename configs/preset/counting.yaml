# Rules that count a network's communities, on five families of random graphs.
suites: [counting]
batches: 4   # so that cheap settings share a job
