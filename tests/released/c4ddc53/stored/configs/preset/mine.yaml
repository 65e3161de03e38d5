runs: 3
suites: [mine]
