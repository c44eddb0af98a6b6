"""Costing a schedule that someone else made, or the bookings."""

import math
from dataclasses import replace

from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.engine.limits import reading, remarks
from roadmaint.engine.run import Run, opened, running
from roadmaint.engine.storing import store_plan
from roadmaint.errors import InputError
from roadmaint.loaders.programme.schedule import ScheduleFile
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.model.staging import on_stages
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall
from roadmaint.scheduling.feasibility.file_order import file_order
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.proof.stage_graph import spanned_graph
from roadmaint.wording import listing


@keywords_of(EvaluateCall)
def evaluate(call: EvaluateCall) -> Plan:
    """Cost a file of `work_id,start`, or else the bookings, and store that as a plan."""
    with opened(call) as setting:
        with remarks(call.progress) as notes:
            path, known = call.schedule, setting.stored.works
            file = ScheduleFile(path, known, options=reading(call), notes=notes) if path else None
            own = file and not any(work.moments for work in known) and file.own_stages()
            usual = (
                Limits(None, start=own[0], stage_days=own[1]) if own and not call.start else None
            )
            works, limits = setting.problem(usual)
            given = file.starts(on_stages(works, limits), limits) if file else {}
        with running(setting, works, limits) as run:
            programme = run.programme()
            starts = _starts(programme, given, file.options if file else {}, call)
            programme = programme.over(max(programme.last_stage(starts), limits.stages or 0))
            verdict = run.check(programme, starts)
            in_order = file_order(_as_crowded(programme, starts), run.costs)
            cuts_off = _cost(run, programme, starts)
            route = spanned_graph(Weights(programme, run.costs), [starts])
            return store_plan(
                run,
                Schedule(programme, route, "evaluated", False, None, in_order),
                status="infeasible" if verdict.broken or cuts_off else "feasible",
                violations=verdict.broken + verdict.excused,
                deadline=Deadline(),
            )


def _starts(
    programme: Programme, given: dict[str, int], options: dict[str, str], call: EvaluateCall
) -> Starts:
    """A work that the file leaves out stays as it is pinned or booked."""
    starts = {work.id: work.home for work in programme.works} | dict(programme.limits.pins) | given
    if missing := [name for name, start in starts.items() if not start]:
        fault = f"{call.schedule} gives" if call.schedule else "The works file gives"
        way_on = "Every work needs one" + (
            ": in a schedule file, or by --from." * (not call.schedule)
        )
        raise InputError(f"{fault} no start for {listing(missing)}. {way_on.removesuffix('.')}.")
    chosen = {work.id: options.get(work.id) or work.option for work in programme.works}
    return tuple(starts[job.id] * (job.option == chosen[job.id]) for job in programme.jobs)


def _as_crowded(programme: Programme, starts: Starts) -> Programme:
    """Without a limit given, file order may be as crowded as the schedule is."""
    busiest = max(works.bit_count() for works, _ in programme.keys(starts))
    most = programme.limits.max_concurrent or busiest
    return replace(programme, limits=replace(programme.limits, max_concurrent=most))


def _cost(run: Run, programme: Programme, starts: Starts) -> bool:
    """Cost the stages, and say whether any cuts trips off that it need not."""
    costs, keys = run.costs, programme.keys(starts)
    if isinstance(costs, TableCosts):
        for stage, key in enumerate(keys, 1):
            if costs.known.get(key, math.inf) == math.inf:
                works = "+".join(programme.ids(key[0]))
                raise InputError(f"{run.call.costs} has no cost for {works}, of stage {stage}.")
        return False
    cutting = [key for key in keys if costs.obstacle(*key)]
    costs.cost_remaining_trips(cutting)
    costs.cost(keys, task="Costing the stages")
    return bool(cutting)
