"""Networks, from lists of edges and from matrices."""
