"""A job's result, as it is stored in JSON. This is format 1: keys may be added, and none removed."""

from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

if TYPE_CHECKING:
    from matr.sdp._result import SolveRecord


class OutcomeRecord(TypedDict):
    variant: str
    chosen_value: object
    r: int | None
    true_r: int
    mean_degree: float | None
    nmi: NotRequired[float]
    ami: NotRequired[float]
    ari: NotRequired[float]
    seconds: NotRequired[float]  # of the method alone, by the clock
    labels: NotRequired[list[int | str]]


class RunRecord(TypedDict):
    run: int
    seed: int
    rows: list[OutcomeRecord]
    solves: "list[SolveRecord]"
    seconds: float  # of CPU time, with making the data and scoring


class Environment(TypedDict):
    commit: str | None
    versions: dict[str, str]
    platform: str


class JobRecord(TypedDict):
    format_version: int
    job: dict[str, Any]  # the fields of a Job
    environment: Environment
    startup_seconds: float
    peak_mb: float | None
    runs: list[RunRecord]
