"""Workers on a Dask distributed cluster. They get the network once, and never see Neo4j."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from typing import Any

from roadmaint.costing.jobs import Job, Result
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.errors import InputError, RoadmaintError
from roadmaint.model.network import Network
from roadmaint.model.works import Work
from roadmaint.progress import SILENT

CONNECT_SECONDS = 10
WORKER_SECONDS = 30  # to wait for a worker, while the cluster has none
_POLL_SECONDS = 0.25
_GRACE_SECONDS = 10.0  # for the batches under way at the deadline
_KEPT = "The sets costed so far are stored, so running the plan again goes on from here."

_building = threading.Lock()


class _Shipment:
    """What a worker needs. Its solver, with the warm starts, lasts as long as Dask keeps this."""

    def __init__(self, network: Network, works: Sequence[Work], settings: Settings) -> None:
        self._contents = network, works, settings
        self._solver: StageSolver | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._contents

    def solver(self) -> StageSolver:
        with _building:
            if self._solver is None:
                network, works, settings = self._contents
                compile_kernel(SILENT)
                self._solver = StageSolver(Subgraph(network), works, settings)
            return self._solver


def _cost_sets(shipment: _Shipment, jobs: list[Job], seconds: float) -> list[Result]:
    deadline = Deadline(seconds)
    return shipment.solver().run(jobs, deadline)


class Cluster:
    """See `Workers`. Dask runs a lost worker's batches again on the others."""

    def __init__(self, client: Any, solver: StageSolver) -> None:
        self._client = client
        self._threads, self._counted_at, self._staffed_at = 0, 0.0, time.monotonic()
        while not self._count_threads():
            time.sleep(_POLL_SECONDS)
        _check_versions(client)
        shipment = _Shipment(solver.subgraph.network, solver.works, solver.settings)
        self._shipment = client.scatter(shipment, broadcast=True, hash=False)
        # Left to their first batches, the workers would get ready one after another.
        # Dask drops a task whose future is not kept.
        self._readying = [
            client.submit(
                _cost_sets,
                self._shipment,
                [],
                0.0,
                pure=False,
                workers=[worker],
                allow_other_workers=True,
            )
            for worker in client.nthreads()
        ]

    @property
    def count(self) -> int:
        return max(self._threads, 1)

    def run(self, batches: Iterable[list[Job]], deadline: Deadline) -> Iterator[list[Result]]:
        waiting, running, woken = iter(batches), set[Any](), threading.Event()
        grace: Deadline | None = None
        while True:
            with _explained():
                # Each thread has a second batch in hand, so that none waits on the network.
                room = 0 if deadline.passed else 2 * max(self._count_threads(), 1) - len(running)
                for batch in islice(waiting, max(room, 0)):
                    arguments = self._shipment, batch, deadline.remaining
                    future = self._client.submit(_cost_sets, *arguments, pure=False)
                    future.add_done_callback(lambda _: woken.set())
                    running.add(future)
                if deadline.passed:
                    grace = grace or Deadline(_GRACE_SECONDS)
                if not running or (grace and grace.passed):
                    return
                woken.wait(_POLL_SECONDS)
                woken.clear()
                done = [future for future in running if future.done()]
                running.difference_update(done)
                results = [future.result() for future in done]
            yield from results

    def _count_threads(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > 1.0 or not self._threads:
            had_some = self._threads
            self._threads, self._counted_at = sum(self._client.nthreads().values()), now
            if self._threads or had_some:
                self._staffed_at = now
            elif now - self._staffed_at > WORKER_SECONDS:
                raise RoadmaintError(
                    f"The Dask cluster has had no workers for {WORKER_SECONDS} s. "
                    f"Start some with `dask worker ADDRESS`. {_KEPT}"
                )
        return self._threads


@contextmanager
def connect(address: str, solver: StageSolver) -> Iterator[Cluster]:
    """Leaving frees all that the workers hold."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install roadmaint with its extra: pip install '.[cluster]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # each failure is explained here
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"--scheduler {address!r} should look like tcp://HOST:8786.") from error
    except OSError as error:
        raise RoadmaintError(
            f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} s."
        ) from error
    try:
        with _explained():
            cluster = Cluster(client, solver)
        yield cluster
    finally:
        with suppress(OSError):
            client.close(timeout=2)


def _check_versions(client: Any) -> None:
    # A function of the standard library, since a worker without roadmaint could load none of ours.
    answers = client.run(version, "roadmaint", on_error="return")
    own = version("roadmaint")
    for worker, found in answers.items():
        if found != own and not isinstance(found, OSError):  # Dask deals with one that has died
            has = f"roadmaint {found}" if isinstance(found, str) else "no roadmaint"
            raise RoadmaintError(f"The Dask worker {worker} has {has}. Install {own} on it.")


@contextmanager
def _explained() -> Iterator[None]:
    import distributed

    try:
        yield
    except distributed.KilledWorker as error:
        raise RoadmaintError(
            f"Several Dask workers died on the same sets, perhaps short of memory. {_KEPT}"
        ) from error
    except (CancelledError, OSError, distributed.client.ClosedClientError) as error:
        raise RoadmaintError(
            f"The Dask scheduler, or all its workers, were lost. {_KEPT}"
        ) from error
