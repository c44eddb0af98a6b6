"""Schedules one change away from a given one. They fill out a partial stage graph."""

import math
from collections.abc import Iterator
from itertools import combinations

from roadmaint.model.sets import members
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.weights import Weights

_MOST = 600


def costed_neighbours(weights: Weights, starts: Starts) -> list[Starts]:
    """The best that keep the rules and whose stages are all costed, the best first."""
    programme = weights.programme
    values = {
        near: weights.total(near) for near in map(programme.tidy, _changes(programme, starts))
    }
    allowed = (n for n, value in values.items() if value < math.inf and _obeys(programme, n))
    return sorted(allowed, key=values.__getitem__)[:_MOST]


def _changes(programme: Programme, starts: Starts) -> Iterator[Starts]:
    def moved(*moves: tuple[list[int], int]) -> Iterator[Starts]:
        if all(start in programme.start_range[group[0]] for group, start in moves):
            changed = {work: start for group, start in moves for work in group}
            yield tuple(changed.get(work, start) for work, start in enumerate(starts))

    for group in programme.groups:
        for start in programme.start_range[group[0]]:
            yield from moved((group, start))
    for one, other in combinations(programme.groups, 2):
        yield from moved((one, starts[other[0]]), (other, starts[one[0]]))


def _obeys(programme: Programme, starts: Starts) -> bool:
    return all(
        starts[other] + programme.duration[other] <= starts[work]
        for work, before in enumerate(programme.after)
        for other in members(before)
    ) and all(programme.fits(key[0], stage) for stage, key in enumerate(programme.keys(starts), 1))
