"""Planning a stored network's works."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, get_args

from roadmaint.api import checks
from roadmaint.api.costs import refuse_cut_offs
from roadmaint.api.interrupts import stop_on_interrupt
from roadmaint.api.request import Request
from roadmaint.api.run import Run, begin
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.deadline import Deadline
from roadmaint.errors import RoadmaintError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.progress import SILENT, Progress
from roadmaint.scheduling.checker import violations
from roadmaint.scheduling.planner import Method, Schedule, make_schedule
from roadmaint.scheduling.programme import Programme

DEFAULT_TIME_LIMIT = 600.0


def plan(
    network: str | None = None,
    *,
    max_concurrent: int,
    name: str | None = None,
    replace: bool = False,
    method: Method = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress = SILENT,
    **options: Any,
) -> Plan:
    """Find the best schedule that the time allows, store it, and return it.

    `options` are the other flags of `roadmaint plan`, such as `stages=8` or `crews=4`.
    Ctrl-C ends the search early, and the best schedule so far is stored.
    """
    request = Request(**options)
    limits = request.limits(max_concurrent, progress)
    with planning(
        network, request, name, replace, Effort(method, time_limit, seed), progress
    ) as job:
        schedule = job.schedule(limits, share=1.0)
        return job.run.finish(schedule, status=schedule.status, name=name, replace=replace)


@dataclass(frozen=True)
class Effort:
    """How to look for a schedule, and for how long."""

    method: Method
    time_limit: float | None
    seed: int

    def __post_init__(self) -> None:
        checks.one_of(get_args(Method), method=self.method)
        checks.not_negative(time_limit=self.time_limit)
        checks.at_least(0, seed=self.seed)


@dataclass(frozen=True)
class Planning:
    """A run that chooses schedules against one deadline."""

    run: Run
    effort: Effort
    deadline: Deadline
    progress: Progress

    def schedule(self, limits: Limits, *, share: float) -> Schedule:
        """Within a share of the time left: a schedule that the independent checker has passed."""
        works, costs = self.run.stored.works, self.run.costs
        programme = Programme.of(works, limits, self.run.request.objective)
        if isinstance(costs, EquilibriumCosts):
            refuse_cut_offs(costs, works)
        schedule = make_schedule(
            programme,
            costs,
            method=self.effort.method,
            deadline=self.deadline.within(share * self.deadline.remaining),
            progress=self.progress,
            seed=self.effort.seed,
        )
        starts = {work.id: start for work, start in zip(works, schedule.route.starts, strict=True)}
        if broken := violations(works, limits, starts):
            raise RoadmaintError(
                f"The schedule failed its check, so nothing was stored. {' '.join(broken)} "
                "This is a fault in roadmaint."
            )
        return schedule


@contextmanager
def planning(
    network: str | None,
    request: Request,
    name: str | None,
    replace: bool,
    effort: Effort,
    progress: Progress,
) -> Iterator[Planning]:
    """Start the clock, and from the pull onwards let Ctrl-C stop it."""
    limit = effort.time_limit
    with stop_on_interrupt(progress) as interrupt:
        deadline = Deadline(DEFAULT_TIME_LIMIT if limit is None else limit, stop=interrupt.stop)
        with begin(network, request, name=name, replace=replace, progress=progress) as run:
            interrupt.arm()
            yield Planning(
                run, effort, deadline, _NamingTheLimit(progress) if limit is None else progress
            )


class _NamingTheLimit(Progress):
    """A run that has something to say about its length also says where its limit came from."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._said = progress, False

    def step(self, task: str, done: int, total: int | None) -> None:
        self._progress.step(task, done, total)

    def note(self, message: str) -> None:
        self._progress.note(message)
        if not self._said:
            self._said = True
            self._progress.note(f"Without --time-limit, the limit is {DEFAULT_TIME_LIMIT:.0f} s.")
