notice: A stored preset.
runs: 3
suites: [mine]
