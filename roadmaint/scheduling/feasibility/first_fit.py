"""Schedules made by giving each work, in turn, the first stage that has room for it."""

import random
from collections.abc import Iterator, Mapping, Sequence

from roadmaint.costing.interface import Allowed
from roadmaint.model.sets import members, set_of
from roadmaint.scheduling.programme import Programme, Starts

_SHUFFLED_TRIES = 12


def likely_orders(programme: Programme) -> Iterator[list[list[int]]]:
    """Orders of the groups that often lead to a schedule: the most pressed go first."""

    def latest(group: list[int]) -> float:
        return programme.start_range[group[0]][-1]

    yield programme.groups
    for use in programme.uses or [[1.0] * len(programme)]:
        yield sorted(programme.groups, key=lambda g: (latest(g), -sum(use[w] for w in g)))
    rng = random.Random(0)
    for _ in range(_SHUFFLED_TRIES):
        blur = rng.uniform(0.5, programme.horizon / 2 + 1)
        yield sorted(programme.groups, key=lambda group: latest(group) + rng.gauss(0, blur))


def first_fit(
    programme: Programme,
    allowed: Allowed,
    order: Sequence[list[int]],
    *,
    fixed: Mapping[int, int] | None = None,
) -> Starts | None:
    """Place the groups in order. One that must come after others waits until they are placed.

    `fixed` holds, by work, starts that are already known to suit each other.
    """
    starts = [0] * len(programme)
    under_way: dict[int, int] = {}
    waiting, placed = list(order), 0
    while waiting:
        group = next((g for g in waiting if not any(programme.after[w] & ~placed for w in g)), None)
        if group is None:
            return None
        waiting.remove(group)
        before = [other for work in group for other in members(programme.after[work])]
        free = max((starts[other] + programme.duration[other] for other in before), default=1)
        start = place(programme, allowed, group, under_way, (fixed or {}).get(group[0], free))
        if not start:
            return None
        placed |= set_of(group)
        for work in group:
            starts[work] = start
    if allowed.listed is not None and any(
        works not in allowed.listed for works in under_way.values()
    ):
        return None
    return tuple(starts)


def place(
    programme: Programme,
    allowed: Allowed,
    group: list[int],
    under_way: dict[int, int],
    earliest: int = 1,
) -> int:
    """Add a group to the sets by stage, at the first start with room. Returns that start, or 0."""
    shape = [
        set_of(work for work in group if programme.duration[work] > offset)
        for offset in range(max(programme.duration[work] for work in group))
    ]
    starts = programme.start_range[group[0]]
    for start in range(max(starts.start, earliest), starts.stop):
        if not programme.fits(under_way.get(start, 0) | shape[0], start):
            continue
        grown = {s: under_way.get(s, 0) | works for s, works in enumerate(shape, start)}
        if all(programme.fits(works, s) for s, works in grown.items()) and all(
            _may_grow(allowed, works) for works in grown.values()
        ):
            under_way.update(grown)
            return start
    return 0


def _may_grow(allowed: Allowed, works: int) -> bool:
    if allowed.listed is None:
        return not allowed.obstacle(works)
    return works in allowed.listed or any(not works & ~listed for listed in allowed.listed)
