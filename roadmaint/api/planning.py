"""Planning a stored network's works."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from roadmaint.api.costs import refuse_cut_offs
from roadmaint.api.interrupts import stop_on_interrupt
from roadmaint.api.limits import limits_of
from roadmaint.api.run import Run, begin
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.deadline import Deadline
from roadmaint.errors import RoadmaintError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import PlanCall
from roadmaint.options.solving import DEFAULT_TIME_LIMIT
from roadmaint.progress import Progress
from roadmaint.scheduling.checker import violations
from roadmaint.scheduling.planner import Schedule, make_schedule
from roadmaint.scheduling.programme import Programme


@keywords_of(PlanCall)
def plan(call: PlanCall) -> Plan:
    """Find the best schedule that the time allows, store it, and return it.

    Ctrl-C ends the search early, and the best schedule so far is stored.
    """
    limits = limits_of(call, call.max_concurrent)
    with planning(call) as job:
        schedule = job.schedule(limits, share=1.0)
        return job.run.finish(schedule, status=schedule.status)


@dataclass(frozen=True)
class Planning:
    """A run that chooses schedules against one deadline."""

    run: Run
    call: PlanCall
    deadline: Deadline
    progress: Progress

    def schedule(self, limits: Limits, *, share: float) -> Schedule:
        """Within a share of the time left: a schedule that the independent checker has passed."""
        works, costs = self.run.stored.works, self.run.costs
        programme = Programme.of(works, limits, self.call.objective)
        if isinstance(costs, EquilibriumCosts):
            refuse_cut_offs(costs, works)
        schedule = make_schedule(
            programme,
            costs,
            method=self.call.method,
            deadline=self.deadline.within(share * self.deadline.remaining),
            progress=self.progress,
            seed=self.call.seed,
        )
        starts = {work.id: start for work, start in zip(works, schedule.route.starts, strict=True)}
        if broken := violations(works, limits, starts):
            raise RoadmaintError(
                f"The schedule failed its check, so nothing was stored. {' '.join(broken)} "
                "This is a fault in roadmaint."
            )
        return schedule


@contextmanager
def planning(call: PlanCall) -> Iterator[Planning]:
    """Start the clock, and from the pull onwards let Ctrl-C stop it."""
    limit, progress = call.time_limit, call.progress
    with stop_on_interrupt(progress) as interrupt:
        deadline = Deadline(DEFAULT_TIME_LIMIT if limit is None else limit, stop=interrupt.stop)
        with begin(call.network, call) as run:
            interrupt.arm()
            yield Planning(
                run, call, deadline, _NamingTheLimit(progress) if limit is None else progress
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
