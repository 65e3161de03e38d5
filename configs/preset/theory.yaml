# The paper's theorems, measured. docs/theory.md reads the results.
suites: [theory]
