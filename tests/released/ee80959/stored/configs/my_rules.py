def best_mean(sizes, scores, n, density):
    return int(sizes[0][scores.mean(axis=0).argmax()])


def agree(X, ground_truth, n_clusters, expected):
    """The true labels if the config's references were resolved at this setting, and one cluster if not."""
    return ground_truth.labels * (expected == [len(X), n_clusters])
