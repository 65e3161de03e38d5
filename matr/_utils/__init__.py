"""Small parts that the rest of matr shares: matrices, partitions, eigenvectors, pickles and the like."""
