# Regularised spectral clustering (Qin and Rohe, 2013) in base R, for up to a few thousand nodes.
# Usage: Rscript spectral.R DATA LABELS N_CLUSTERS SEED
arguments <- commandArgs(trailingOnly = TRUE)
k <- as.integer(arguments[3])
set.seed(as.integer(arguments[4]))

entries <- as.matrix(read.table(arguments[1], comment.char = "%"))
n <- entries[1, 1]
A <- matrix(0, n, n)
A[entries[-1, 1:2, drop = FALSE]] <- entries[-1, 3]

scale <- 1 / sqrt(rowSums(A) + sum(A) / n)
vectors <- eigen(A * outer(scale, scale), symmetric = TRUE)$vectors[, 1:k, drop = FALSE]
rows <- vectors / pmax(sqrt(rowSums(vectors^2)), 1e-12)
writeLines(as.character(kmeans(rows, k, iter.max = 100, nstart = 10)$cluster), arguments[2])
