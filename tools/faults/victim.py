"""A command in a process of its own, which reports each statement that it sends to Neo4j."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from roadmaint.cli.main import main
from roadmaint.store import parts
from roadmaint.store.database import Database, Transaction

BATCH = 50  # so that a small network is written and deleted in as many batches as a city

# A kill during imports would prove nothing, so they are done once where the system can fork.
if "forkserver" in multiprocessing.get_all_start_methods():
    _PROCESSES: Any = multiprocessing.get_context("forkserver")
    _PROCESSES.set_forkserver_preload(
        ["roadmaint.cli.main", "roadmaint.api.loading", "roadmaint.api.planning"]
    )
else:
    _PROCESSES = multiprocessing.get_context("spawn")


class Moment(NamedTuple):
    """A statement is about to be sent, or has been answered: a commit may then follow."""

    statement: str
    answered: bool


class Victim:
    """Starts at once. What it prints goes to `log`."""

    def __init__(self, arguments: Sequence[str], log: Path) -> None:
        self._pipe, far_end = _PROCESSES.Pipe(duplex=False)
        self.process = _PROCESSES.Process(target=_run, args=(list(arguments), far_end, log))
        self.process.start()
        far_end.close()

    def moments(self) -> Iterator[tuple[Moment, float]]:
        """Each with its time. Ends when the process has."""
        with self._pipe, suppress(EOFError):
            while True:
                yield self._pipe.recv()
        self.process.join()


def _run(arguments: list[str], pipe: Connection, log: Path) -> None:
    def reporting(run: Callable[..., Any]) -> Callable[..., Any]:
        def report(self: object, name: str, /, **parameters: Any) -> Any:
            pipe.send((Moment(name, answered=False), time.time()))
            rows = run(self, name, **parameters)
            pipe.send((Moment(name, answered=True), time.time()))
            return rows

        return report

    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    parts.BATCH = BATCH
    Database.run, Transaction.run = reporting(Database.run), reporting(Transaction.run)
    main(arguments)
