"""What one more or one fewer concurrent work, or stage, would do."""

from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import replace as changed
from typing import Any, get_args

from roadmaint.api import checks
from roadmaint.api.interrupts import stop_on_interrupt
from roadmaint.api.planning import DEFAULT_TIME_LIMIT, checked_schedule
from roadmaint.api.request import Request
from roadmaint.api.run import Run, begin
from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError, RoadmaintError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.progress import SILENT, Progress
from roadmaint.scheduling.planner import Method, Schedule

_OWN_SHARE = 0.4  # of the time limit, for the plan that is stored


@dataclass(frozen=True)
class Variant:
    """The outcome under other limits. Without a schedule, `reason` says why."""

    change: str
    max_concurrent: int
    stages: int | None
    status: str  # optimal, feasible, infeasible (no schedule exists) or unknown
    total_cost: float | None = None
    total_delay: float | None = None
    reason: str = ""


def sweep(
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
) -> tuple[Plan, list[Variant]]:
    """Store the plan as `plan` does, then try its neighbouring limits within the same time.

    The first variant is the plan itself. The others are not stored.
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
            own = deadline.within(_OWN_SHARE * deadline.remaining)
            schedule = checked_schedule(run, limits, method, own, seed, progress)
            plan = run.finish(schedule, status=schedule.status, name=name, replace=replace)
            variants = [_outcome(run, "as planned", schedule)]
            others = list(_neighbours(limits, len(plan.stages)))
            for place, (change, other) in enumerate(others):
                if deadline.interrupted:
                    break
                share = deadline.within(deadline.remaining / (len(others) - place))
                try:
                    schedule = checked_schedule(run, other, method, share, seed, progress)
                    variants.append(_outcome(run, change, schedule))
                except RoadmaintError as error:
                    if type(error) not in (NoScheduleError, RoadmaintError):
                        raise
                    status = "infeasible" if isinstance(error, NoScheduleError) else "unknown"
                    variants.append(
                        Variant(
                            change, other.max_concurrent, other.stages, status, reason=str(error)
                        )
                    )
    return plan, variants


def _neighbours(limits: Limits, stages: int) -> Iterator[tuple[str, Limits]]:
    """Where the number of stages was left open, it stays open as the concurrent works change."""
    most = limits.max_concurrent
    if most > 1:
        yield "one fewer at once", changed(limits, max_concurrent=most - 1)
    if stages > 1:
        yield "one stage fewer", changed(limits, stages=stages - 1)
    yield "one stage more", changed(limits, stages=stages + 1)
    yield "one more at once", changed(limits, max_concurrent=most + 1)


def _outcome(run: Run, change: str, schedule: Schedule) -> Variant:
    keys = schedule.programme.keys(schedule.route.starts)
    most = schedule.programme.limits.max_concurrent
    return Variant(change, most, len(keys), schedule.status, *run.totals(keys))
