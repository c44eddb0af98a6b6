"""Schedules one change away from a given one. They fill out a partial stage graph."""

import heapq
import math
from collections.abc import Iterator
from itertools import combinations, takewhile

from roadmaint.deadline import Deadline
from roadmaint.model.sets import StageKey
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Mode, Programme, Starts

_MOST = 600
_MOST_STAGES_IN_ALL = 30_000  # so long schedules get fewer neighbours

Change = dict[int, int]  # by job: its new start


def costed_neighbours(weights: Weights, starts: Starts, deadline: Deadline) -> list[Starts]:
    """The least delayed that keep the rules and whose stages are all costed."""
    programme, around = weights.programme, Around(weights, starts)
    changes = takewhile(lambda _: not deadline.passed, around.changes())
    priced = ((around.extra(change), change) for change in changes)
    most = min(_MOST, _MOST_STAGES_IN_ALL // programme.horizon + 1)
    best = heapq.nsmallest(most, (p for p in priced if p[0] < math.inf), key=lambda p: p[0])
    found = (around.changed(change) for _, change in best)
    return [programme.tidy(near) for near in found if programme.in_order(near)]


def without_idle_moves(weights: Weights, starts: Starts, deadline: Deadline) -> Starts:
    """Send back each work whose move, truly costed, saves nothing."""
    programme = weights.programme
    if not programme.last_booked:
        return starts
    for group in range(len(programme.groups)):
        around = Around(weights, starts)
        mode, start = around.placed[group]
        booked = max(programme.jobs[job].booked_stage for job in mode.jobs)
        if booked != start and booked in mode.starts and not deadline.passed:
            change = dict.fromkeys(mode.jobs, booked)
            if (keys := around.keys(change)) and programme.in_order(around.changed(change)):
                weights.costs.cost(keys.values(), deadline=deadline)
                starts = around.changed(change) if around.extra(change) <= 0 else starts
    return starts


class Around:
    """The neighbourhood of one schedule."""

    def __init__(self, weights: Weights, starts: Starts) -> None:
        self._weights, self._starts = weights, starts
        self._programme = programme = weights.programme
        self._under_way = {stage: key[0] for stage, key in enumerate(programme.keys(starts), 1)}
        self._spare_moves = programme.constraints.most_moves - programme.moves(starts)
        self.placed = [_placed(modes, starts) for modes in programme.modes]  # by group

    def changed(self, change: Change) -> Starts:
        return tuple(change.get(job, start) for job, start in enumerate(self._starts))

    def changes(self) -> Iterator[Change]:
        programme, busy = self._programme, max(self._starts)
        for modes, (own, here) in zip(programme.modes, self.placed, strict=True):
            for mode in modes:
                # Where stages are alike, one empty stage is as good as another.
                for start in mode.starts[: busy + 1 if programme.interchangeable else None]:
                    if mode is not own or start != here:
                        yield dict.fromkeys(own.jobs, 0) | dict.fromkeys(mode.jobs, start)
        for (one, here), (other, there) in combinations(self.placed, 2):
            if here != there and there in one.starts and here in other.starts:
                yield dict.fromkeys(one.jobs, there) | dict.fromkeys(other.jobs, here)

    def keys(self, change: Change) -> dict[int, StageKey] | None:
        """The stages that it changes. None if one is then too full, or too many works move."""
        programme = self._programme
        if _more_moves(programme, self._starts, change) > self._spare_moves:
            return None
        changed: dict[int, int] = {}
        for job, start in change.items():
            for first in filter(None, (self._starts[job], start)):
                for stage, piece in programme.occupied([job], first).items():
                    changed[stage] = changed.get(stage, self._under_way.get(stage, 0)) ^ piece
        if not all(programme.fits(pieces, stage) for stage, pieces in changed.items()):
            return None
        return {stage: (pieces, programme.traffic(stage)) for stage, pieces in changed.items()}

    def extra(self, change: Change) -> float:
        """What it adds; infinite where a stage is not costed or not allowed."""
        if (keys := self.keys(change)) is None:
            return math.inf
        weights, old = self._weights, self._starts
        extra = sum(
            weights.of(key) - weights.of((self._under_way.get(stage, 0), key[1]))
            for stage, key in keys.items()
        )
        for job, start in change.items():
            if start:
                extra += weights.price([job], start)
            if old[job]:
                extra -= weights.price([job], old[job])
        return extra


def _placed(modes: list[Mode], starts: Starts) -> tuple[Mode, int]:
    mode = next(mode for mode in modes if all(starts[job] for job in mode.jobs))
    return mode, starts[mode.jobs[0]]


def _more_moves(programme: Programme, starts: Starts, change: Change) -> int:
    def away(job: int, start: int) -> int:
        return start and programme.moves_at([job], start)

    return sum(away(job, start) - away(job, starts[job]) for job, start in change.items())
