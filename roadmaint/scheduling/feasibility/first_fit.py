"""Schedules made by giving each work, in turn, the first stage that has room for it."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence

from roadmaint.costing.interface import Allowed
from roadmaint.model.sets import Traffic, members
from roadmaint.scheduling.programme import Programme, Starts, Way

_SHUFFLED_TRIES = 12


def likely_orders(programme: Programme) -> Iterator[Sequence[int]]:
    """Orders of the groups that often lead to a schedule: the most pressed go first."""
    groups = range(len(programme.groups))
    latest = [max(way.starts[-1] for way in ways) for ways in programme.ways]
    yield groups
    for use in [each.use for each in programme.constraints.resources] or [
        [1.0] * len(programme.jobs)
    ]:
        held = [sum(use[job] for job in ways[0].jobs) for ways in programme.ways]
        yield sorted(groups, key=lambda group: (latest[group], -held[group]))
    rng = random.Random(0)
    for _ in range(_SHUFFLED_TRIES):
        blur = rng.uniform(0.5, programme.horizon / 2 + 1)
        yield sorted(groups, key=lambda group: latest[group] + rng.gauss(0, blur))


def first_fit(
    programme: Programme,
    allowed: Allowed,
    order: Sequence[int],
    *,
    fixed: Mapping[int, int] | None = None,
    shortest_first: bool = False,
) -> Starts | None:
    """Booked groups that fit stay. The rest are placed in order, each after those it must follow.

    `fixed` holds, by job, starts that are already known to suit each other.
    """
    sheet = Sheet(programme, allowed)
    ways = [
        sorted(each, key=lambda way: way.length)
        if shortest_first
        else _booked_first(programme, each)
        for each in programme.ways
    ]
    for group in order if fixed else ():
        for way in (way for way in ways[group] if fixed and all(job in fixed for job in way.jobs)):
            sheet.place(group, [way], [(fixed or {})[way.jobs[0]]])
    homes = [max(programme.works[work].home for work in group) for group in programme.groups]
    certain = [len({s for way in each for s in way.starts[:2]}) == 1 for each in ways]
    for group in sorted(order, key=lambda group: not certain[group]) if any(homes) else ():
        if group not in sheet.placed and (homes[group] or certain[group]):
            sheet.place(
                group, ways[group], ways[group][0].starts if certain[group] else [homes[group]]
            )
    waiting = [group for group in order if group not in sheet.placed]
    while waiting:
        ready = next((group for group in waiting if sheet.may_place(group)), None)
        if ready is None or not sheet.place(ready, ways[ready], near=homes[ready]):
            return None
        waiting.remove(ready)
    starts = tuple(sheet.starts)
    listed = allowed.listed
    unlisted = listed is not None and any(each not in listed for each in sheet.under_way.values())
    return (
        None if unlisted or programme.moves(starts) > programme.constraints.most_moves else starts
    )


def is_lawful(programme: Programme, allowed: Allowed, starts: Starts) -> bool:
    fixed = dict(programme.chosen(starts))
    order = range(len(programme.groups))
    return all(programme.ways) and first_fit(programme, allowed, order, fixed=fixed) == starts


class Sheet:
    """A schedule that is being filled in."""

    def __init__(self, programme: Programme, allowed: Allowed) -> None:
        self._programme, self._allowed = programme, allowed
        self.starts = [0] * len(programme.jobs)
        self.under_way: dict[int, int] = {}
        self.placed: set[int] = set()  # groups
        self._spans: dict[int, range] = {}  # by work

    def may_place(self, group: int) -> bool:
        before = (self._programme.after[work] for work in self._programme.groups[group])
        return all(other in self._spans for works in before for other in members(works))

    def place(
        self, group: int, ways: Sequence[Way], starts: Iterable[int] | None = None, *, near: int = 0
    ) -> bool:
        """In the first way that has room: at the first such start, or the one nearest to `near`."""
        programme = self._programme
        for way in ways:
            first, last = self._between(way)
            tried = way.starts if starts is None else [s for s in starts if s in way.starts]
            shape = programme.occupied(way.jobs, 0)
            for start in sorted(tried, key=lambda s: (abs(s - near), -s)) if near else tried:
                if first <= start <= last and self._take(shape, start):
                    self.placed.add(group)
                    for job in way.jobs:
                        self.starts[job] = start
                        span = range(start, start + programme.duration[job])
                        self._spans[programme.work_of[job]] = span
                    return True
        return False

    def _between(self, way: Way) -> tuple[int, float]:
        """The starts that keep `after` with the works placed so far."""
        programme, first, last = self._programme, 1, math.inf
        for job in way.jobs if any(programme.after) else ():
            work = programme.work_of[job]
            for other, span in self._spans.items():
                if programme.after[work] >> other & 1:
                    first = max(first, span.stop)
                if programme.after[other] >> work & 1:
                    last = min(last, span.start - programme.duration[job])
        return first, last

    def _take(self, shape: Mapping[int, int], start: int) -> bool:
        fits, under_way = self._programme.fits, self.under_way
        if not fits(under_way.get(start, 0) | shape[0], start):
            return False
        grown = {start + at: under_way.get(start + at, 0) | pieces for at, pieces in shape.items()}
        if not all(fits(pieces, stage) for stage, pieces in grown.items()):
            return False
        traffic = self._programme.traffic
        if not all(_may_grow(self._allowed, each, traffic(s)) for s, each in grown.items()):
            return False
        under_way.update(grown)
        return True


def _booked_first(programme: Programme, ways: list[Way]) -> list[Way]:
    def changes(way: Way) -> int:
        jobs = ((programme.jobs[job], programme.works[programme.work_of[job]]) for job in way.jobs)
        return sum(job.option != work.option for job, work in jobs)

    return sorted(ways, key=changes)


def _may_grow(allowed: Allowed, pieces: int, traffic: Traffic) -> bool:
    if allowed.listed is None:
        return not allowed.obstacle(pieces, traffic)
    return pieces in allowed.listed or any(not pieces & ~listed for listed in allowed.listed)
