"""From stored runs to runs.csv, tables, figures and the comparison with the paper."""
