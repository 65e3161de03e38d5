"""The JSON format in which results are stored. Within format version 1, keys can be added but not removed."""

from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

if TYPE_CHECKING:
    from matr.sdp._result import SolveRecord

OK, TIMED_OUT = "ok", "timed out"


class OutcomeRecord(TypedDict):
    """One result of a method in one run, with its scores against the true labels."""

    variant: str  # names this result if the method returns several
    chosen_value: Any  # the hyperparameter that the method chose
    r: int | None  # the number of clusters found
    true_r: int
    mean_degree: float | None  # of the network, or None for points
    nmi: NotRequired[float]
    ami: NotRequired[float]
    ari: NotRequired[float]
    seconds: NotRequired[float]  # wall-clock time of the method alone
    labels: NotRequired[list[int | str]]  # written by earlier versions, for t-SNE plots only
    packed_labels: NotRequired[str]
    packed_memberships: NotRequired[str]


class RunRecord(TypedDict):
    """One run: its outcomes, and every semidefinite program that it solved."""

    run: int
    seed: int
    rows: list[OutcomeRecord]
    solves: "list[SolveRecord]"
    seconds: float  # CPU time, including the generation of the data and the scoring
    status: NotRequired[str]  # "failed: …" or TIMED_OUT, in which case there are no rows


class Environment(TypedDict):
    commit: str | None
    user_commit: NotRequired[str]  # of the repository that holds the user's configs
    versions: dict[str, str]
    platform: str


class TaskRecord(TypedDict):
    """One line of a file that the rule `simulate` writes: the runs of one `Task`, and their provenance."""

    format_version: int
    job: dict[str, Any]  # the fields of the Task
    environment: Environment
    startup_seconds: float  # CPU time before the first run; 0 on all lines but the file's first
    peak_mb: float | None
    runs: list[RunRecord]
    code: NotRequired[dict[str, str]]  # on the file's first line, a hash of each source file behind the runs
