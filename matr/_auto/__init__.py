"""The one-line entry points, `cluster_graph` and `cluster_points`, and what they do by default."""
