"""Workers on a Dask distributed cluster. They get the network once, and never see Neo4j."""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from roadmaint.costing.jobs import Job, Result
from roadmaint.costing.stage_solver import StageSolver
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.errors import InputError, RoadmaintError
from roadmaint.progress import SILENT

CONNECT_SECONDS = 10
WORKER_SECONDS = 30  # to wait for a worker, while the cluster has none
_POLL_SECONDS = 0.25
_GRACE_SECONDS = 10.0  # for the batches under way at the deadline
_KEPT = "The sets costed so far are stored, so running the plan again goes on from here."

_building = threading.Lock()
_solvers: WeakValueDictionary[str, StageSolver] = WeakValueDictionary()  # on a worker, by run


class _Shipment(NamedTuple):
    """What a worker needs. It is the result of a task, so Dask can make it again."""

    run: str
    pickled: bytes


class _Hold:
    """Keeps a worker's solver, with its warm starts, for as long as Dask keeps this."""

    def __init__(self, solver: StageSolver | None = None) -> None:
        self.solver = solver

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()


def _solver(shipment: _Shipment) -> StageSolver:
    with _building:
        if (solver := _solvers.get(shipment.run)) is None:
            network, works, settings = pickle.loads(shipment.pickled)
            compile_kernel(SILENT)
            solver = _solvers[shipment.run] = StageSolver(network, works, settings)
        return solver


def _get_ready(shipment: _Shipment) -> _Hold:
    return _Hold(_solver(shipment))


def _cost_sets(shipment: _Shipment, jobs: list[Job], seconds: float) -> list[Result]:
    deadline = Deadline(seconds)
    return _solver(shipment).run(jobs, deadline)


class Cluster:
    """See `Workers`. Dask runs a lost worker's batches again on the others."""

    def __init__(self, client: Any, solver: StageSolver) -> None:
        self._client = client
        self._workers: dict[str, int] = {}  # their threads
        self._threads, self._counted_at, self._staffed_at = 0, 0.0, time.monotonic()
        while not self._count_threads():
            time.sleep(_POLL_SECONDS)
        _check_versions(client)
        pickled = pickle.dumps((solver.subgraphs[0].network, solver.works, solver.settings))
        # Not by `scatter`: Dask's memory manager drops the spare copies of that, and the last one
        # dies with its worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._shipment = client.submit(_Shipment, uuid.uuid4().hex, pickled, pure=False)
        self._holds: dict[str, Any] = {}  # by worker
        self._ready()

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
                self._ready()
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

    def _ready(self) -> None:
        """Left to their first batches, the workers would get ready one after another."""
        self._holds = {
            worker: self._holds.get(worker)
            or self._client.submit(
                _get_ready, self._shipment, pure=False, workers=[worker], allow_other_workers=True
            )
            for worker in self._workers
        }

    def _count_threads(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > 1.0 or not self._threads:
            had_some = self._threads
            self._workers, self._counted_at = self._client.nthreads(), now
            self._threads = sum(self._workers.values())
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

    closed = getattr(distributed.client, "ClosedClientError", OSError)  # not in older releases
    try:
        yield
    except distributed.KilledWorker as error:
        raise RoadmaintError(
            f"Several Dask workers died on the same sets, perhaps short of memory. {_KEPT}"
        ) from error
    except (CancelledError, OSError, closed) as error:
        raise RoadmaintError(
            f"The Dask scheduler, or all its workers, were lost. {_KEPT}"
        ) from error
