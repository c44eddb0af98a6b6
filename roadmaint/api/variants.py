"""What one more or one fewer concurrent work, or stage, would do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from dataclasses import replace as changed

from roadmaint import clock
from roadmaint.engine.planning import Planning, planning
from roadmaint.engine.run import Run
from roadmaint.engine.storing import at_once
from roadmaint.errors import NoScheduleError, RoadmaintError, StoreError
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import PlanCall
from roadmaint.scheduling.planner import Schedule
from roadmaint.timing.staging import StagedWork, on_stages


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
    works_cost: float | None = None
    class_delays: tuple[float, ...] = ()


@keywords_of(PlanCall)
def sweep(call: PlanCall) -> tuple[Plan, list[Variant]]:
    """Store the plan as `plan` does, then try its neighbouring limits within the same time.

    The first variant is the plan itself. The others are not stored.
    """
    with planning(call) as planner:
        limits = planner.run.limits
        schedule = planner.schedule(limits, share=clock.OWN_PLAN)
        plan = planner.store(schedule)
        variants = [_outcome(planner.run, "as planned", schedule)]
        others = [
            (change, other)
            for change, other in _neighbours(limits, plan)
            if _holds_the_same(planner.run, other)
        ]
        for place, (change, other) in enumerate(others):
            if not planner.deadline.interrupted:
                variants.append(_try(planner, change, other, share=1 / (len(others) - place)))
    return plan, variants


def _holds_the_same(run: Run, limits: Limits) -> bool:
    """With other stages, a plan may leave other works out, or count more or less of one."""

    def bookings(works: Sequence[StagedWork]) -> list[tuple[str, str, int]]:
        booked = (work for work in works if work.booked_stage)
        return [(work.id, work.held, work.last_stage(work.booked_stage)) for work in booked]

    return bookings(on_stages(run.works, limits)) == bookings(run.staged)


def _try(planner: Planning, change: str, limits: Limits, *, share: float) -> Variant:
    try:
        return _outcome(planner.run, change, planner.schedule(limits, share=share))
    except StoreError:
        raise
    except RoadmaintError as error:
        status = "infeasible" if isinstance(error, NoScheduleError) else "unknown"
        most = limits.max_concurrent or len(planner.run.staged)
        return Variant(change, most, limits.stages, status, reason=str(error))


def _neighbours(limits: Limits, plan: Plan) -> Iterator[tuple[str, Limits]]:
    """Where the number of stages was left open, it stays open as the concurrent works change."""
    most, stages = plan.max_concurrent, len(plan.stages)
    if most > 1:
        yield "one fewer at once", changed(limits, max_concurrent=most - 1)
    if stages > 1:
        yield "one stage fewer", changed(limits, stages=stages - 1)
    yield "one stage more", changed(limits, stages=stages + 1)
    if limits.max_concurrent:
        yield "one more at once", changed(limits, max_concurrent=most + 1)


def _outcome(run: Run, change: str, schedule: Schedule) -> Variant:
    keys = schedule.programme.keys(schedule.route.starts)
    most = at_once(schedule.programme, keys)
    return Variant(
        change,
        most,
        len(keys),
        schedule.status,
        *run.totals(keys),
        works_cost=schedule.programme.cost_of(schedule.route.starts),
        class_delays=run.class_delays(keys),
    )
