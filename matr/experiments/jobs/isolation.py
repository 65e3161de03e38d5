"""Calling a function in a child process, which may crash or be stopped without ending the job."""

import multiprocessing
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

from matr.experiments.process import descendants


class ChildProcess:
    """One child serves call after call, so that imports and compiled code are loaded only once."""

    def __init__(self) -> None:
        self._child: tuple[Any, Connection] | None = None

    def call(self, timeout: float | None, function: Callable[..., Any], *args: object) -> Any:
        """Raise `TimeoutError` after `timeout` seconds, and `ChildProcessError` if the child dies."""
        process, connection = self._child or self._start()
        try:
            connection.send((function, args))
            # A grandchild can keep the pipe open, so the process itself is watched too.
            ready = multiprocessing.connection.wait([connection, process.sentinel], timeout)
            if connection in ready:
                return connection.recv()
        except (EOFError, ConnectionError):
            ready = [process.sentinel]
        process.join(1 if ready else 0)
        self.stop()
        if not ready:
            raise TimeoutError
        how = (
            f"was killed by signal {-process.exitcode}"
            if process.exitcode < 0
            else f"exited with {process.exitcode}"
        )
        raise ChildProcessError(f"the process {how}")

    def stop(self) -> None:
        """End the child, and every program that it started."""
        if self._child:
            (process, connection), self._child = self._child, None
            for program in descendants(process.pid) if process.is_alive() else []:
                with suppress(psutil.Error):
                    program.kill()
            process.kill()
            process.join()
            connection.close()

    def _start(self) -> tuple[Any, Connection]:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        ours, theirs = context.Pipe()
        self._child = context.Process(target=_serve, args=(theirs, ours)), ours
        self._child[0].start()
        theirs.close()
        self._child[1].recv()  # starting up does not count towards a time limit
        return self._child


def _serve(connection: Connection, parents_end: Connection) -> None:
    parents_end.close()  # or the child would outlive a parent that was killed
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        connection.send("ready")
        while True:
            function, args = connection.recv()
            connection.send(function(*args))
