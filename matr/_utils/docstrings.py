"""The parts that several public docstrings share. Each follows the name that stands for it.

They are kept in this docstring because the workflow does not rerun a job when a docstring changes.

{sdp_matrix}
    A : {array-like, sparse matrix} of shape (n, n)
        A symmetric adjacency matrix. Its entries may be weights of either sign.

{sdp_result}
    Returns
    -------
    SDPResult
        The solution X, its objective and the duality gap.

{solver_options}
    solver : {"native", "scs", "lowrank", "auto"}, default="native"
        ``"native"`` is an ADMM solver that proves a bound on the duality gap, for up to 7,000 nodes.
        ``"lowrank"`` optimises a thin factor V with X = VVᵀ. It handles any size and its result is
        feasible, but it gives no bound. ``"auto"`` is ``"native"`` up to 500 nodes, and ``"lowrank"``
        beyond. ``"scs"`` calls SCS through cvxpy.
    tol : float, default=1e-3
        The stopping tolerance: the relative duality gap for the native solver (see `SDPResult`), ``eps``
        for SCS, and the relative improvement in one pass over the nodes for the low-rank solver.
    max_iter : int, default=20000
        The maximum number of iterations. Reaching it gives a ``ConvergenceWarning``.
    rank : int, default=None
        The number of columns of the low-rank solver's factor, which limits the number of clusters. For
        SDP-1, None means 32. For SDP-2 it means 2r + 12, rounded up to a multiple of 32. For SDP-2-λ it
        starts at 32, and doubles, up to 512, while the trace exceeds half of it.
    random_state : int, RandomState instance or None, default=0
        Seeds the low-rank solver's starting point. The other solvers ignore it.

{sdp_clusterer_options}
    scale_rows : bool, default=True
        Whether to scale the rows of the eigenvectors to unit length before k-means.
    solver : {"native", "scs", "lowrank", "auto"}, default="native"
        ``"native"`` proves a bound on the duality gap, for up to 7,000 nodes. ``"lowrank"`` handles any
        size and is far faster, but gives no bound. ``"auto"`` is ``"native"`` up to 500 nodes, and
        ``"lowrank"`` beyond. ``"scs"`` calls SCS through cvxpy.
    tol : float, default=1e-3
        The solver's stopping tolerance; see `matr.sdp.solve_sdp1`.
    random_state : int, RandomState instance or None, default=None
        Seeds k-means and the low-rank solver. Pass an int for reproducible results.

{node_attributes}
    labels_ : ndarray of shape (n_nodes,)
        The cluster of each node, numbered from 0.
    ids_ : ndarray of shape (n_nodes,)
        The nodes, in the order of ``labels_``. Defined only if the network was not given as a matrix.
    n_features_in_ : int
        The number of nodes.

{sdp_attributes}
    Attributes
    ----------
    {node_attributes}
    solution_ : matr.sdp.SDPResult
        The solution of the semidefinite program.

{sdp1_references}
    References
    ----------
    - X. Li, Y. Chen and J. Xu, "Convex relaxation methods for community detection", 2018.
      https://arxiv.org/abs/1810.00315
    - T. T. Cai and X. Li, "Robust and computationally feasible community detection in the presence of
      arbitrary outlier nodes", The Annals of Statistics 43(3), 2015.
    - P.-W. Wang and J. Z. Kolter, "Community detection using fast low-cardinality semidefinite
      programming", NeurIPS, 2020. https://arxiv.org/abs/2012.02676

{sdp2_references}
    References
    ----------
    - J. Peng and Y. Wei, "Approximating k-means-type clustering via semidefinite programming", SIAM Journal
      on Optimization, 2007.
    - B. Yan, P. Sarkar and X. Cheng, "Provable estimation of the number of blocks in block models",
      AISTATS, 2018.
"""

import re
from textwrap import dedent, indent
from typing import TypeVar

Documented = TypeVar("Documented")

_PARTS = dict(re.findall(r"^(\{\w+\})\n((?:\n? .*\n)+)", __doc__ or "", re.M))


def with_shared_docs(documented: Documented) -> Documented:
    """Replace each line of a docstring that names a part, such as ``{solver_options}``, by that part."""
    documented.__doc__ = _expanded(documented.__doc__ or "")
    return documented


def _expanded(text: str) -> str:
    return re.sub(
        r"(?m)^( *)(\{\w+\})\n", lambda line: indent(_expanded(dedent(_PARTS[line[2]])), line[1]), text
    )
