"""How `MATR` and `MATRCV` fit, score and rank their candidates."""
