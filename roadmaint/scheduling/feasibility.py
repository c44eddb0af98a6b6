"""Finding any schedule at all, and the fewest stages that hold one."""

from typing import NamedTuple

from roadmaint import mip
from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.scheduling.first_fit import first_fit, likely_orders
from roadmaint.scheduling.programme import Programme, Starts, allowance
from roadmaint.scheduling.start_model import StartModel


class Found(NamedTuple):
    """Without `starts`, `certain` tells a proof that there is none from a search that ran out."""

    starts: Starts | None
    certain: bool = True


def any_schedule(programme: Programme, allowed: Allowed, deadline: Deadline) -> Found:
    if not all(programme.start_range) or not _has_room(programme):
        return Found(None)
    for order in likely_orders(programme):
        if starts := first_fit(programme, allowed, order):
            return Found(starts)
    return _by_model(programme, allowed, deadline)


def fewest_stages(
    programme: Programme, allowed: Allowed, starts: Starts, deadline: Deadline
) -> tuple[Starts, bool]:
    """Shorten a schedule as far as it goes, and say whether that is proved to be the limit."""
    while (stages := programme.last_stage(starts)) > 1:
        found = any_schedule(programme.over(stages - 1), allowed, deadline)
        if not found.starts:
            return starts, found.certain
        starts = found.starts
    return starts, True


def _has_room(programme: Programme) -> bool:
    """Whether all the stages together could hold all the works."""
    stages, length = programme.stages.values(), programme.duration
    crews = sum(held * stages for held, stages in zip(programme.crews, length, strict=True))
    return (
        sum(length) <= sum(limits.max_concurrent for limits in stages)
        and crews <= sum(allowance(limits.crews) for limits in stages)
        and sum(work.cost for work in programme.works) <= sum(allowance(s.budget) for s in stages)
    )


def _by_model(programme: Programme, allowed: Allowed, deadline: Deadline) -> Found:
    """Sets that cut trips off are too many to list, so each is forbidden when it turns up."""
    model = StartModel(programme)
    if allowed.listed is None:
        model.limit_stages()
    else:
        model.choose_sets(
            {
                stage: {works: 0.0 for works in allowed.listed if programme.fits(works, stage)}
                for stage in programme.stages
            }
        )
    while True:
        outcome = mip.solve(model.builder.build(), deadline, mip_feasibility_tolerance=1e-9)
        if outcome.values is None:
            return Found(None, outcome.finished)
        starts = model.starts(outcome.values)
        obstacles = {allowed.obstacle(works) for works, _ in programme.keys(starts)} - {0}
        if not obstacles:
            return Found(starts)
        for works in obstacles:
            model.forbid(works)
