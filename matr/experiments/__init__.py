"""The pipeline behind the Snakefile: configs in; runs, tables and figures out."""
