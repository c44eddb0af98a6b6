"""Planning a stored network's works."""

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
    checks.one_of(get_args(Method), method=method)
    checks.not_negative(time_limit=time_limit)
    checks.at_least(0, seed=seed)
    limits = request.limits(max_concurrent, progress)
    with stop_on_interrupt(progress) as interrupt:
        seconds = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
        deadline = Deadline(seconds, stop=interrupt.stop)
        with begin(network, request, name=name, replace=replace, progress=progress) as run:
            interrupt.arm()
            if time_limit is None:
                progress = _NamingTheLimit(progress)
            schedule = checked_schedule(run, limits, method, deadline, seed, progress)
            return run.finish(schedule, status=schedule.status, name=name, replace=replace)


def checked_schedule(
    run: Run, limits: Limits, method: Method, deadline: Deadline, seed: int, progress: Progress
) -> Schedule:
    """A schedule that the independent checker has passed."""
    works = run.stored.works
    programme = Programme.of(works, limits, run.request.objective)
    if isinstance(run.costs, EquilibriumCosts):
        refuse_cut_offs(run.costs, works)
    schedule = make_schedule(
        programme, run.costs, method=method, deadline=deadline, progress=progress, seed=seed
    )
    starts = {work.id: start for work, start in zip(works, schedule.route.starts, strict=True)}
    if broken := violations(works, limits, starts):
        raise RoadmaintError(
            f"The schedule failed its check, so nothing was stored. {' '.join(broken)} "
            "This is a fault in roadmaint."
        )
    return schedule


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
