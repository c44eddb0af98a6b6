"""Schedules one change away from a given one. They fill out a partial stage graph."""

import heapq
import math
from collections.abc import Iterator
from itertools import combinations, takewhile

from roadmaint.deadline import Deadline
from roadmaint.model.sets import members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme, Starts

_MOST = 600
_MOST_STAGES_IN_ALL = 30_000  # so long schedules get fewer neighbours

_Change = dict[int, int]  # by work: its new start


def costed_neighbours(weights: Weights, starts: Starts, deadline: Deadline) -> list[Starts]:
    """The least delayed that keep the rules and whose stages are all costed."""
    programme = weights.programme
    under_way = {stage: key[0] for stage, key in enumerate(programme.keys(starts), 1)}
    changes = takewhile(lambda _: not deadline.passed, _changes(programme, starts))
    priced = ((_extra(weights, starts, under_way, change), change) for change in changes)
    most = min(_MOST, _MOST_STAGES_IN_ALL // programme.horizon + 1)
    best = heapq.nsmallest(most, (p for p in priced if p[0] < math.inf), key=lambda p: p[0])
    found = (tuple(change.get(w, start) for w, start in enumerate(starts)) for _, change in best)
    return [programme.tidy(near) for near in found if _in_order(programme, near)]


def _changes(programme: Programme, starts: Starts) -> Iterator[_Change]:
    ranges, busy = programme.start_range, max(starts)
    for group in programme.groups:
        # Where stages are alike, one empty stage is as good as another.
        for start in ranges[group[0]][: busy + 1 if programme.interchangeable else None]:
            if start != starts[group[0]]:
                yield dict.fromkeys(group, start)
    for one, other in combinations(programme.groups, 2):
        here, there = starts[one[0]], starts[other[0]]
        if here != there and there in ranges[one[0]] and here in ranges[other[0]]:
            yield dict.fromkeys(one, there) | dict.fromkeys(other, here)


def _extra(weights: Weights, starts: Starts, under_way: dict[int, int], change: _Change) -> float:
    """The delay that a change adds; infinite where a stage is not costed or not allowed."""
    programme, known = weights.programme, weights.costs.known
    changed: dict[int, int] = {}
    for work, start in change.items():
        for first in (starts[work], start):
            for stage in range(first, first + programme.duration[work]):
                changed[stage] = changed.get(stage, under_way.get(stage, 0)) ^ 1 << work
    extra = 0.0
    for stage, works in changed.items():
        factor = programme.factor(stage)
        if (works, factor) not in known or not programme.fits(works, stage):
            return math.inf
        extra += known[works, factor] - known[under_way.get(stage, 0), factor]
    return extra


def _in_order(programme: Programme, starts: Starts) -> bool:
    return all(
        starts[other] + programme.duration[other] <= starts[work]
        for work, before in enumerate(programme.after)
        for other in members(before)
    )
