"""Workers as threads of this process. The kernel runs without the GIL."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

import psutil

from roadmaint.costing.jobs import Job, Result
from roadmaint.costing.stage_solver import StageSolver
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.workspace import solver_bytes

# Windows delivers Ctrl-C only between waits.
_POLL_SECONDS = 0.25


class Threads:
    """One thread for each core, unless told otherwise or memory is short."""

    def __init__(self, solver: StageSolver, count: int | None = None) -> None:
        self._solver = solver
        a_thread = sum(map(solver_bytes, solver.subgraphs))
        affordable = psutil.virtual_memory().available // (2 * a_thread + 1)
        self.count: int = count or max(min(usable_cores(), affordable), 1)

    def run(self, batches: Iterable[list[Job]], deadline: Deadline) -> Iterator[list[Result]]:
        waiting = iter(batches)
        running: set[Future[list[Result]]] = set()
        with ThreadPoolExecutor(self.count) as pool:
            while True:
                # One batch waits its turn, so that no core idles while results are being stored.
                for batch in islice(
                    waiting, 0 if deadline.passed else self.count + 1 - len(running)
                ):
                    running.add(pool.submit(self._solver.run, batch, deadline))
                if not running:
                    return
                done, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                for future in done:
                    yield future.result()


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
