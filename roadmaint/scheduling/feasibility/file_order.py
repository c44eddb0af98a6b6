"""What plans are compared with: the works taken in file order, each as early as it fits."""

from dataclasses import replace
from typing import NamedTuple

from roadmaint.costing.interface import StageCosts
from roadmaint.model.sets import StageKey
from roadmaint.scheduling.feasibility.first_fit import first_fit
from roadmaint.scheduling.programme import Programme, Starts


class FileOrder(NamedTuple):
    """`late`: it keeps the other rules, but misses a deadline or needs more stages."""

    starts: Starts
    keys: list[StageKey]
    late: bool


def file_order(programme: Programme, costs: StageCosts) -> FileOrder | None:
    """With its stages costed. None where it gives no schedule, or bookings take its place."""
    if programme.last_booked:
        return None
    order = range(len(programme.groups))
    starts = first_fit(programme, costs, order) if all(programme.modes) else None
    late = starts is None
    if late:
        works = [work.changed(latest_end=None) for work in programme.works]
        unhurried = Programme.of(works, replace(programme.limits, stages=None), programme.objective)
        if all(unhurried.modes):
            starts = first_fit(unhurried, costs, order)
    if starts is None:
        return None
    keys = programme.keys(starts)
    costs.cost([*keys, *((0, key[1]) for key in keys)], task="Costing the works in file order")
    return FileOrder(starts, keys, late)
