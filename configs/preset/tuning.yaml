# MATR beside the other rules that tune a clusterer without labels. It needs pip install ".[tuning]".
suites: [tuning]
batches: 8   # so that several data sets share a job
