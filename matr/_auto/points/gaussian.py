"""The paper's method for tables: spectral clustering with a Gaussian kernel, whose bandwidth MATR chooses."""

from matr._auto.consensus.confidence import edge_support
from matr._auto.notes import at_end_of_grid
from matr._auto.score_table import in_plain_values, settings_table
from matr._auto.solution import Request, Solution
from matr._utils.matrices import Array
from matr._utils.neighbors import Neighborhoods
from matr._utils.samples import shuffled_rows
from matr.clusterers import GaussianSpectral, bandwidth_grid
from matr.clusterers._gaussian import MAX_EXACT_ROWS
from matr.tune import MATR


def cluster(rows: Array, request: Request) -> Solution:
    n_clusters, _, seed, verbose = request
    grid = {"bandwidth": bandwidth_grid(rows)}
    search = MATR(GaussianSpectral(), grid, n_clusters=n_clusters, random_state=seed, verbose=verbose)
    table = settings_table(search.fit(rows))
    params = in_plain_values(search.best_params_) | {"n_clusters": n_clusters}
    among = shuffled_rows(rows, seed, with_duplicates=True)[:MAX_EXACT_ROWS]  # for speed
    neighborhoods = Neighborhoods(rows, among=among if len(rows) > MAX_EXACT_ROWS else None)
    confidence = edge_support(search.labels_, neighborhoods.graph())
    solution = Solution(
        search.labels_, params, table, confidence, warnings=at_end_of_grid(table, "bandwidth")
    )
    if len(rows) > MAX_EXACT_ROWS:
        solution.notes.append("approximated the kernel from a sample of the rows, by Nyström's method")
    return solution
