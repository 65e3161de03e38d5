"""Computing a study's own measures from the stored outcomes, on data that is generated again."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from matr.experiments.calls import Call
from matr.experiments.config.errors import one_line
from matr.experiments.config.targets import bind_call, make_data, seed_global_generators
from matr.experiments.jobs.packing import stored_outcome
from matr.experiments.jobs.records import OK
from matr.experiments.outcome import call_with


def add_measures(rows: list[dict[str, Any]], measures: dict[str, Call], data: dict[str, Call]) -> None:
    """Add each measure to the rows of the runs that succeeded. `data` has the data's config by setting."""
    functions = {name: bind_call(call) for name, call in measures.items()}
    on_same_data = defaultdict(list)
    for row in rows:
        if row["status"] == OK:
            on_same_data[row["setting"], row["seed"]].append(row)
    for (setting, seed), of_data in on_same_data.items():
        dataset = make_data(data[setting], seed)
        for row in of_data:
            for name, function in functions.items():
                seed_global_generators(seed)
                try:
                    row[name] = _number(call_with(function, dataset, stored_outcome(row), random_state=seed))
                except Exception as error:  # the user's code can raise anything
                    where = f"{row['method']}, setting {setting}, run {row['run']}"
                    problem = f"{type(error).__name__}: {one_line(error)}"
                    raise ValueError(f"the measure {name} failed on {where}: {problem}") from error


def _number(value: Any) -> float | None:
    if np.ndim(value) or isinstance(value, str):
        raise TypeError(f"it must return one number, not {type(value).__name__}")
    return None if value is None or math.isnan(value) else float(value)
