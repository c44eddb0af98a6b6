"""The paper's recurrence (26). It keeps one partial schedule for each count of works: greedy."""

import math

from roadmaint.deadline import Deadline
from roadmaint.errors import InputError, RoadmaintError
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Starts
from roadmaint.scheduling.stage_sets import StageSets


def by_recurrence(weights: Weights, sets: StageSets, deadline: Deadline) -> Starts:
    """F(n) = min over v of F(n − v) + G_v, the cheapest v of the works that F(n − v) left."""
    programme = weights.programme
    if not programme.interchangeable:
        raise InputError(
            "--method recurrence is for works that each take one stage, with no windows, "
            "`after` rules, bookings, options or calendar. Leave --method out."
        )
    traffic, most = programme.traffic(1), programme.stages[1].places
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # F, with its stages
    for count in range(1, len(programme) + 1):
        options = []
        for size in range(1, min(most, count) + 1):
            if count - size not in best:
                continue
            value, stages = best[count - size]
            if len(stages) + 1 + math.ceil((len(programme) - count) / most) > programme.horizon:
                continue
            done = sum(stages)
            keys = [(s, traffic) for s in sets[1] if s.bit_count() == size and not s & done]
            weights.costs.cost(keys, deadline=deadline, task="Costing sets")
            options += [(value + weights.of(key), [*stages, key[0]]) for key in keys]
        cheapest = min(options, key=lambda option: option[0], default=(math.inf, []))
        if cheapest[0] < math.inf:
            best[count] = cheapest
    if len(programme) not in best:
        cause = "ran out of time" if deadline.passed else "left works that can't share a stage"
        raise RoadmaintError(f"The recurrence {cause}, but a schedule exists. Leave --method out.")
    return programme.starts_of(best[len(programme)][1])
