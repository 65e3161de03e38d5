"""Running a method that is written in another language, such as R."""

import re
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path

import numpy as np
from scipy import io, sparse

from matr._utils.matrices import Matrix
from matr.experiments.calls import SCRIPTS, command_words
from matr.experiments.outcome import Outcome

MISSING_LABELS = {"na", "nan", "null", "none", "nothing", "missing"}


def run(X: Matrix, command: str | list[str], n_clusters: int | None = None, random_state: int = 0) -> Outcome:
    """Write the data to a file, run a program on it without a shell, and read its answer.

    Parameters
    ----------
    X : array or sparse matrix
        Points are written as CSV without a header. A network is written in Matrix Market's general
        coordinate format: a line ``n n entries``, and then ``row column weight`` for each edge in both
        directions, with nodes numbered from 1.
    command : str or list of str
        The program and its arguments, in which ``{data}``, ``{labels}``, ``{n_clusters}`` and ``{seed}`` are
        filled in. The program writes one label to a line, or just one number, to the file ``{labels}``.
        ``{scripts}`` is the folder of the programs that matr ships.
    n_clusters : int, optional
        The number of clusters, if the study tells its methods.
    random_state : int, default=0
        The seed.

    Returns
    -------
    matr.experiments.outcome.Outcome
        The labels; or the one number as its value and, if that is whole, as its number of clusters.

    Examples
    --------
    >>> run(np.eye(3), [sys.executable, "-c", "print(2, file=open(r'{labels}', 'w'))"]).n_clusters
    2
    """
    check_command(command, n_clusters is not None)
    with tempfile.TemporaryDirectory() as folder:
        data, answer = Path(folder, "data.mtx" if sparse.issparse(X) else "data.csv"), Path(folder, "labels")
        if sparse.issparse(X):
            io.mmwrite(data, X, field="real", symmetry="general")
        else:
            np.savetxt(data, X, fmt="%.17g", delimiter=",")
        values = {"data": data, "labels": answer, "n_clusters": n_clusters, "seed": random_state}
        values["scripts"] = Path(SCRIPTS)
        pattern = re.compile(rf"\{{({'|'.join(values)})\}}")
        words = [pattern.sub(lambda name: str(values[name[1]]), word) for word in command_words(command)]
        _execute(words)
        if not answer.exists():
            raise ValueError(f"{words[0]} did not write the file {{labels}}")
        return _outcome(answer.read_text(encoding="utf-8-sig").strip().splitlines(), X.shape[0])


def check_command(command: str | list[str], is_n_clusters_known: bool) -> None:
    text = " ".join(command_words(command))
    if "{labels}" not in text:
        raise ValueError("the command needs {labels}, the file to which the program writes its answer")
    if "{n_clusters}" in text and not is_n_clusters_known:
        raise ValueError("the command has {n_clusters}, but n_clusters_known is false")


def _execute(words: list[str]) -> None:
    """Pass on what the program prints. If it fails, its last lines of error are the likeliest reason."""
    last_lines: deque[str] = deque(maxlen=3)
    with subprocess.Popen(
        words, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
    ) as program:
        for line in program.stderr or ():
            sys.stderr.write(line)
            last_lines.append(line)
    if program.returncode:
        raise RuntimeError(f"{words[0]} ended with status {program.returncode}. {''.join(last_lines)}")


def _outcome(lines: list[str], n: int) -> Outcome:
    labels = [line.strip().strip('"') for line in lines]
    if len(labels) not in (1, n):
        raise ValueError(f"the program must write {n} labels or one number, but wrote {len(labels)} lines")
    for line, label in enumerate(labels, 1):
        if len(re.split(r"[\s,]+", label)) != 1 or not label or label.lower() in MISSING_LABELS:
            raise ValueError(f"line {line} of the program's answer is {label[:40]!r}, and not one label")
    try:
        numbers = np.array(labels, dtype=float)
    except ValueError:
        if len(labels) < n:
            raise ValueError(f"the program wrote only {labels[0][:40]!r}, which is not a number") from None
        return Outcome(np.array(labels))
    are_whole = np.isfinite(numbers).all() and not (numbers % 1).any()
    if len(labels) == n:
        return Outcome(numbers.astype(int) if are_whole else numbers)
    return Outcome(value=numbers[0], n_clusters=int(numbers[0]) if are_whole and numbers[0] >= 0 else None)
