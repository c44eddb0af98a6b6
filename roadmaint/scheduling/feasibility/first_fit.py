"""Schedules made by giving each work, in turn, the first stage that has room for it."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence

from roadmaint.costing.interface import Allowed
from roadmaint.model.sets import Traffic, members
from roadmaint.scheduling.programme import Mode, Programme, Starts

_SHUFFLED_TRIES = 12


def likely_orders(programme: Programme) -> Iterator[Sequence[int]]:
    """Orders of the groups that often lead to a schedule: the most pressed go first."""
    groups = range(len(programme.groups))
    latest = [max(mode.starts[-1] for mode in modes) for modes in programme.modes]
    yield groups
    for use in programme.uses or [[1.0] * len(programme.pieces)]:
        first = [programme.occupied(own[0].jobs, own[0].starts[0]) for own in programme.modes]
        used = [sum(use[piece] for piece in members(sets[min(sets)])) for sets in first]
        yield sorted(groups, key=lambda group: (latest[group], -used[group]))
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
    modes = [
        sorted(each, key=lambda mode: mode.length)
        if shortest_first
        else _booked_first(programme, each)
        for each in programme.modes
    ]
    if fixed:
        for group in order:
            for mode in modes[group]:
                if all(job in fixed for job in mode.jobs):
                    sheet.place(group, [mode], [fixed[mode.jobs[0]]])
    booked = [max(programme.works[w].booked_stage for w in group) for group in programme.groups]
    if any(booked):
        certain = [len({s for mode in each for s in mode.starts[:2]}) == 1 for each in modes]
        for group in sorted(order, key=lambda group: not certain[group]):
            if group not in sheet.placed and (booked[group] or certain[group]):
                only = modes[group][0].starts[0] if certain[group] else booked[group]
                sheet.place(group, modes[group], [only])
    waiting = [group for group in order if group not in sheet.placed]
    while waiting:
        ready = next((group for group in waiting if sheet.may_place(group)), None)
        if ready is None or not sheet.place(ready, modes[ready], near=booked[ready]):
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
    return all(programme.modes) and first_fit(programme, allowed, order, fixed=fixed) == starts


class Sheet:
    """A schedule that is being filled in."""

    def __init__(self, programme: Programme, allowed: Allowed) -> None:
        self._programme, self._allowed = programme, allowed
        self.starts = [0] * len(programme.jobs)
        self.under_way: dict[int, int] = {}
        self.placed: set[int] = set()  # groups
        self._spans: dict[int, tuple[int, int]] = {}  # by work: when it begins and ends

    def may_place(self, group: int) -> bool:
        before = (self._programme.after[work] for work in self._programme.groups[group])
        return all(other in self._spans for works in before for other in members(works))

    def place(
        self,
        group: int,
        modes: Sequence[Mode],
        starts: Iterable[int] | None = None,
        *,
        near: int = 0,
    ) -> bool:
        """In the first mode that has room: at the first such start, or the nearest to `near`."""
        programme = self._programme
        for mode in modes:
            tried = mode.starts if starts is None else [s for s in starts if s in mode.starts]
            between = [(programme.jobs[job], *self._between(job)) for job in mode.jobs]
            between = [each for each in between if each[1:] != (-math.inf, math.inf)]
            for start in sorted(tried, key=lambda s: (abs(s - near), -s)) if near else tried:
                in_order = all(
                    first <= job.begins(start) and job.ends(start) <= last
                    for job, first, last in between
                )
                if in_order and self._take(mode, start):
                    self.placed.add(group)
                    for job in mode.jobs:
                        self.starts[job] = start
                        span = programme.jobs[job].begins(start), programme.jobs[job].ends(start)
                        self._spans[programme.work_of[job]] = span
                    return True
        return False

    def _between(self, job: int) -> tuple[float, float]:
        """The moments within which a job keeps `after` with the works placed so far."""
        after, work = self._programme.after, self._programme.work_of[job]
        first, last = -math.inf, math.inf
        if not any(after):
            return first, last
        for other, (begins, ends) in self._spans.items():
            if after[work] >> other & 1:
                first = max(first, ends)
            if after[other] >> work & 1:
                last = min(last, begins)
        return first, last

    def _take(self, mode: Mode, start: int) -> bool:
        programme, under_way = self._programme, self.under_way
        fits = programme.fits
        first_piece = programme.jobs[mode.jobs[0]].footprints.at(start).pieces[0][0]
        if not fits(under_way.get(start, 0) | 1 << first_piece, start):  # most fail at once
            return False
        added = programme.occupied(mode.jobs, start)
        grown = {stage: under_way.get(stage, 0) | pieces for stage, pieces in added.items()}
        if not all(fits(pieces, stage) for stage, pieces in grown.items()):
            return False
        traffic = self._programme.traffic
        if not all(_may_grow(self._allowed, each, traffic(s)) for s, each in grown.items()):
            return False
        under_way.update(grown)
        return True


def _booked_first(programme: Programme, modes: list[Mode]) -> list[Mode]:
    def changes(mode: Mode) -> int:
        return sum(programme.jobs[job].is_alternative for job in mode.jobs)

    return sorted(modes, key=changes)


def _may_grow(allowed: Allowed, pieces: int, traffic: Traffic) -> bool:
    if allowed.listed is None:
        return not allowed.obstacle(pieces, traffic)
    return pieces in allowed.listed or any(not pieces & ~listed for listed in allowed.listed)
