"""What is asked of a worker, and what comes back."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.costed import CostedSet, Effects
from roadmaint.model.sets import StageKey


class Job(NamedTuple):
    """One equilibrium."""

    key: StageKey
    system_optimum: bool = False
    with_flow: bool = False
    with_effects: bool = False
    passing: bool = False  # the trips that are cut off pass closures, and so stay on the roads
    held: int = 0  # the works whose closures they pass by preference
    gap: float | None = None  # a looser one than the run's, to screen the set


class Result(NamedTuple):
    """A job's answer. `costed` is None where trips are cut off, have no price and don't pass."""

    job: Job
    costed: CostedSet | None
    seconds: float
    flow: Floats | None = None
    effects: Effects | None = None


class Workers(Protocol):
    """Threads here, or machines elsewhere."""

    @property
    def count(self) -> int:
        """How many jobs run at once."""

    def run(self, batches: Iterable[list[Job]], deadline: Deadline) -> Iterator[list[Result]]:
        """Run each batch in order on one worker, and yield results as batches end.

        Batches are drawn only as workers come free. Jobs not begun by the deadline are left out.
        The open network's result is added when a worker has to solve it to get started.
        """
