"""description_length.py DATA LABELS SEED: graph-tool's blocks. It runs in the Python that has graph-tool."""

import sys

import numpy as np

if __name__ == "__main__":
    import graph_tool
    from graph_tool.inference import minimize_blockmodel_dl

    data, labels, seed = sys.argv[1:]
    size, *entries = np.loadtxt(data, comments="%", usecols=(0, 1), dtype=int, ndmin=2)
    graph_tool.seed_rng(int(seed))
    graph_tool.openmp_set_num_threads(1)
    np.random.seed(int(seed))  # noqa: NPY002 (graph-tool draws from the global generator)
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(size[0])
    graph.add_edge_list((row - 1, column - 1) for row, column in entries if row < column)
    state = minimize_blockmodel_dl(graph)
    for _ in range(20):  # without greedy merges and splits, it often stops at far too many blocks
        state.multiflip_mcmc_sweep(beta=np.inf, niter=10)
    np.savetxt(labels, state.get_blocks().a, fmt="%d")
