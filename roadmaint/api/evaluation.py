"""Costing a schedule that someone else made."""

import math
from dataclasses import replace as changed
from pathlib import Path
from typing import Any

from roadmaint.api.request import Request, remarks
from roadmaint.api.run import Run, begin
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.errors import InputError
from roadmaint.loaders.schedule import load_schedule
from roadmaint.model.limits import Limits
from roadmaint.model.plan import Plan
from roadmaint.progress import SILENT, Progress
from roadmaint.scheduling.checker import violations
from roadmaint.scheduling.graph_builder import spanned_graph
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.weights import Weights
from roadmaint.scheduling.yardstick import file_order
from roadmaint.wording import listing


def evaluate(
    schedule: Path | str,
    network: str | None = None,
    *,
    max_concurrent: int | None = None,
    name: str | None = None,
    replace: bool = False,
    progress: Progress = SILENT,
    **options: Any,
) -> Plan:
    """Cost a file of `work_id,start` and store it as a plan, with the rules that it breaks.

    `options` are the other flags of `roadmaint evaluate`, such as `stages=8` or `crews=4`.
    """
    request = Request(**options)
    limits = request.limits(1 if max_concurrent is None else max_concurrent, progress)
    with begin(network, request, name=name, replace=replace, progress=progress) as run:
        works = run.stored.works
        if max_concurrent is None:
            limits = changed(limits, max_concurrent=len(works))
        with remarks(progress) as notes:
            given = load_schedule(schedule, works, limits, options=request.reading, notes=notes)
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
            name=name,
            replace=replace,
            violations=broken,
        )


def _programme(run: Run, limits: Limits, starts: Starts, *, most_given: bool) -> Programme:
    """Long enough for the schedule, and without a limit given, as crowded as the schedule is."""
    programme = Programme.of(run.stored.works, limits, run.request.objective)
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
                raise InputError(f"{run.request.costs} has no cost for {works}, of stage {stage}.")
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
