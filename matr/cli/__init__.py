"""The `matr` command."""
