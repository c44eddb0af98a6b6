"""Costing a schedule that someone else made, or the bookings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from roadmaint.deadline import Deadline
from roadmaint.engine.limits import reading, remarks
from roadmaint.engine.pricing import Priced
from roadmaint.engine.run import running
from roadmaint.engine.setting import opened
from roadmaint.engine.storing import store_plan
from roadmaint.errors import NoStartError
from roadmaint.loaders.programme.schedule import ScheduleFile
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall
from roadmaint.scheduling.feasibility.file_order import file_order
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.proof.stage_graph import spanned_graph
from roadmaint.timing.staging import on_stages
from roadmaint.wording import listing


@keywords_of(EvaluateCall)
def evaluate(call: EvaluateCall) -> Plan:
    """Cost a file of `work_id,start`, or else the bookings, and store that as a plan."""
    with opened(call) as setting:
        with remarks(call.progress) as notes:
            path, known = call.schedule, setting.stored.works
            file = ScheduleFile(path, known, options=reading(call), notes=notes) if path else None
            dated = any(isinstance(work.start, date) for work in known)
            own = file.own_stages() if file and not dated and not call.start else None
            usual = Limits(None, start=own[0], stage_days=own[1]) if own else None
            works, limits = setting.problem(usual)
            # With periods a day's own traffic counts, so a work starts on the very day given.
            days = file.first_days() if file and limits.by_hour and limits.start else {}
            given = file.starts(on_stages(works, limits, days), limits) if file else {}
        stored, store = setting.stored, setting.store
        with running(stored, setting.call, works, limits, store=store, first_days=days) as run:
            try:
                priced = Priced.of(run, given, file.options if file else {})
            except NoStartError as error:
                raise NoStartError(_no_start(call, error.works), error.works) from None
            programme, starts, verdict = priced.programme, priced.starts, priced.verdict
            in_order = file_order(_as_crowded(programme, starts), run.costs)
            priced.cost()
            route = spanned_graph(Weights(programme, run.costs), [starts])
            return store_plan(
                setting,
                run,
                Schedule(programme, route, "evaluated", False, None, in_order),
                status="infeasible" if verdict.broken or priced.cuts_trips_off else "feasible",
                violations=verdict.broken + verdict.excused,
                deadline=Deadline(),
            )


def _no_start(call: EvaluateCall, works: Sequence[str]) -> str:
    if call.schedule:
        return f"{call.schedule} gives no start for {listing(works)}. Every work needs one."
    return (
        f"The works file gives no start for {listing(works)}. "
        "Every work needs one: in a schedule file, or by --from."
    )


def _as_crowded(programme: Programme, starts: Starts) -> Programme:
    """Without a limit given, file order may be as crowded as the schedule is."""
    busiest = max(works.bit_count() for works, _ in programme.keys(starts))
    most = programme.limits.max_concurrent or busiest
    return replace(programme, limits=replace(programme.limits, max_concurrent=most))
