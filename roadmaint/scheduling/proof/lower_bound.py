"""A lower bound on the objective that needs no set to be costed."""

import math

from roadmaint.deadline import Deadline
from roadmaint.model.sets import members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme


def lower_bound(weights: Weights, deadline: Deadline) -> float | None:
    """Bound each stage by the system optimum of the worst of its works, taken alone.

    No equilibrium costs less than the system optimum, and that never falls as more is restricted.
    The works whose floor is above a level need some least number of stages between them, and the
    sum of the stages is the integral of that number over the levels.
    """
    programme, costs = weights.programme, weights.costs
    if not costs.floors_hold_for_supersets or not programme.plain:
        return None
    usable = [capacity for s, capacity in programme.stages.items() if programme.most_works[s]]
    traffics = sorted({capacity.traffic for capacity in usable})
    worst_first = sorted(
        range(len(programme)), key=lambda w: -costs.known.get((1 << w, programme.usual_traffic), 0)
    )
    sets = [0, *(1 << work for work in worst_first)]
    floors = costs.floors([(s, traffic) for s in sets for traffic in traffics], deadline=deadline)
    if any((0, traffic) not in floors for traffic in traffics):  # but no stage costs below 0
        return -programme.rates.delay * sum(
            weights.offset[r.traffic] for r in programme.stages.values()
        )

    def floor(works: int) -> float:
        return min(
            max(floors.get((works, f), 0), floors[0, f]) - weights.offset[f] for f in traffics
        )

    level = floor(0)
    # Under `delay` a busy stage may be below zero and an empty one is zero, so assume many busy.
    busy = min(programme.horizon, sum(programme.duration))
    above = sorted(range(len(programme)), key=lambda work: floor(1 << work))
    largest = _largest_stage(programme)
    bound = level * (busy if level < 0 else _stages_needed(programme, largest, above))
    for place, work in enumerate(above):
        bound += (floor(1 << work) - level) * _stages_needed(programme, largest, above[place:])
        level = floor(1 << work)
    money = programme.rates.money * sum(job.cost for job in programme.jobs)
    return programme.rates.delay * bound + money


def _largest_stage(programme: Programme) -> list[float]:
    """The most works that any stage can take, and the most of each resource."""
    most: list[float] = [max(programme.most_works.values())]
    for resource, use in enumerate(programme.uses):
        excused = (
            sum(use[piece] for piece in members(possible & programme.excused))
            for possible in programme.possible
        )
        most.append(max(*excused, *(each.amounts[resource] for each in programme.stages.values())))
    return most


def _stages_needed(programme: Programme, most: list[float], works: list[int]) -> int:
    length = [programme.duration[work] for work in works]
    needs = [
        sum(length),
        *(sum(use[w] * programme.duration[w] for w in works) for use in programme.uses),
    ]
    return max(*length, *(math.ceil(need / has) for need, has in zip(needs, most, strict=True)))
