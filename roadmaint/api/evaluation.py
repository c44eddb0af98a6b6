"""Costing a schedule that someone else made."""

import math
from dataclasses import replace as changed

from roadmaint.api.limits import limits_of, reading, remarks
from roadmaint.api.run import Run, begin
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.errors import InputError
from roadmaint.loaders.programme.schedule import load_schedule
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall
from roadmaint.scheduling.checker import violations
from roadmaint.scheduling.feasibility.file_order import file_order
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.proof.stage_graph import spanned_graph
from roadmaint.wording import listing


@keywords_of(EvaluateCall)
def evaluate(call: EvaluateCall) -> Plan:
    """Cost a file of `work_id,start` and store it as a plan, with the rules that it breaks."""
    schedule, max_concurrent = call.schedule, call.max_concurrent
    limits = limits_of(call, max_concurrent or 1)
    with begin(call.network, call) as run:
        works = run.stored.works
        if max_concurrent is None:
            limits = changed(limits, max_concurrent=len(works))
        with remarks(call.progress) as notes:
            given = load_schedule(schedule, works, limits, options=reading(call), notes=notes)
        if missing := [work.id for work in works if work.id not in given]:
            raise InputError(
                f"{schedule} gives no start for {listing(missing)}. Every work needs one."
            )
        starts = tuple(given[work.id] for work in works)
        programme = _programme(run, limits, starts, most_given=max_concurrent is not None)
        broken = violations(works, limits, given)
        in_order = file_order(programme, run.costs)
        broken += _cost(run, programme, starts)
        route = spanned_graph(Weights(programme, run.costs), [starts])
        return run.finish(
            Schedule(programme, route, "evaluated", False, None, in_order),
            status="infeasible" if broken else "feasible",
            violations=broken,
        )


def _programme(run: Run, limits: Limits, starts: Starts, *, most_given: bool) -> Programme:
    """Long enough for the schedule, and without a limit given, as crowded as the schedule is."""
    programme = Programme.of(run.stored.works, limits, run.call.objective)
    programme = programme.over(max(programme.last_stage(starts), limits.stages or 0))
    if most_given:
        return programme
    busiest = max(works.bit_count() for works, _ in programme.keys(starts))
    return changed(programme, limits=changed(limits, max_concurrent=busiest))


def _cost(run: Run, programme: Programme, starts: Starts) -> list[str]:
    """Cost the stages, and report those that cut trips off."""
    costs, keys = run.costs, programme.keys(starts)
    if not isinstance(costs, EquilibriumCosts):
        for stage, key in enumerate(keys, 1):
            if costs.known.get(key, math.inf) == math.inf:
                works = "+".join(programme.ids(key[0]))
                raise InputError(f"{run.call.costs} has no cost for {works}, of stage {stage}.")
        return []
    cutting = {stage: key for stage, key in enumerate(keys, 1) if costs.obstacle(key[0])}
    costs.cost_remaining_trips(cutting.values())
    costs.cost(keys, task="Costing the stages")
    return [
        f"Stage {stage} ({', '.join(programme.ids(key[0]))}) leaves no route for "
        f"{costs.cut_offs.describe(key[0])}. Its cost and delay leave those trips out; "
        "--cut-off-penalty prices them."
        for stage, key in cutting.items()
    ]
