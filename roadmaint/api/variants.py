"""What one more or one fewer concurrent work, or stage, would do."""

from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import replace as changed

from roadmaint import clock
from roadmaint.api.limits import limits_of
from roadmaint.api.planning import Planning, planning
from roadmaint.api.run import Run
from roadmaint.errors import NoScheduleError, RoadmaintError, StoreError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import PlanCall
from roadmaint.scheduling.planner import Schedule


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


@keywords_of(PlanCall)
def sweep(call: PlanCall) -> tuple[Plan, list[Variant]]:
    """Store the plan as `plan` does, then try its neighbouring limits within the same time.

    The first variant is the plan itself. The others are not stored.
    """
    limits = limits_of(call, call.max_concurrent)
    with planning(call) as job:
        schedule = job.schedule(limits, share=clock.OWN_PLAN)
        plan = job.run.finish(schedule, status=schedule.status)
        variants = [_outcome(job.run, "as planned", schedule)]
        others = list(_neighbours(limits, len(plan.stages)))
        for place, (change, other) in enumerate(others):
            if not job.deadline.interrupted:
                variants.append(_try(job, change, other, share=1 / (len(others) - place)))
    return plan, variants


def _try(job: Planning, change: str, limits: Limits, *, share: float) -> Variant:
    try:
        return _outcome(job.run, change, job.schedule(limits, share=share))
    except StoreError:
        raise
    except RoadmaintError as error:
        status = "infeasible" if isinstance(error, NoScheduleError) else "unknown"
        return Variant(change, limits.max_concurrent, limits.stages, status, reason=str(error))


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
