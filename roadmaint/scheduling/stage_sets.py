"""The sets of works that could be under way in each stage: what a proof has to cost."""

import math
from collections import defaultdict
from collections.abc import Iterable
from operator import sub
from typing import NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.model.sets import StageKey, members, set_of
from roadmaint.scheduling.programme import Programme, Room

StageSets = dict[int, list[int]]  # by stage; alike stages share one list

# Past these, listing the sets and choosing among them outgrow memory, whatever the time allowed.
MOST_SETS = 600_000
MOST_CHOICES = 2_000_000
_MOST_DEAD_ENDS = 3_000_000  # parts of sets, tried one after another without finding a whole one


class _Choice(NamedTuple):
    room: Room
    possible: int  # works that may be under way
    certain: int  # works that must be
    fewest: int


def stage_sets(programme: Programme, deadline: Deadline) -> StageSets | None:
    """Every set that could be part of a schedule, the empty one included. None: too many."""
    listed: dict[_Choice, list[int]] = {}
    distinct: set[int] = set()
    sets: StageSets = {}
    choices = 0
    for stage, choice in _choices(programme).items():
        if choice not in listed:
            found = _sets(programme, choice, deadline)
            if found is None:
                return None
            listed[choice] = found
            distinct.update(found)
        sets[stage] = listed[choice]
        if not programme.interchangeable and stage in programme.useful_stages:
            choices += len(sets[stage])
        if len(distinct) > MOST_SETS or choices > MOST_CHOICES:
            return None
    return sets


def sets_among(programme: Programme, keys: Iterable[StageKey]) -> StageSets:
    """Those of the given sets that each stage could hold."""
    by_factor: dict[float, list[int]] = {}
    for works, factor in keys:
        by_factor.setdefault(factor, []).append(works)
    brings = _companions(programme)
    listed: dict[_Choice, list[int]] = {}
    sets: StageSets = {}
    for stage, choice in _choices(programme).items():
        if choice not in listed:
            listed[choice] = [
                works
                for works in by_factor.get(choice.room.demand_factor, [])
                if not works & ~choice.possible
                and not choice.certain & ~works
                and works.bit_count() >= choice.fewest
                and programme.fits(works, stage)
                and not any(brings[work] & ~works for work in members(works))
            ]
        sets[stage] = listed[choice]
    return sets


def keys_of(programme: Programme, sets: StageSets) -> list[StageKey]:
    """The distinct keys that the sets need costed."""
    lists = {(id(listed), programme.factor(stage)): listed for stage, listed in sets.items()}
    return list(
        {(works, factor): None for (_, factor), listed in lists.items() for works in listed}
    )


def count_sets(programme: Programme) -> int:
    """How many sets there are at most, by size alone."""
    sizes: dict[float, set[int]] = {}
    for choice in set(_choices(programme).values()):
        reach = range(choice.fewest, min(choice.room.places, len(programme)) + 1)
        sizes.setdefault(choice.room.demand_factor, set()).update(reach)
    return sum(math.comb(len(programme), size) for reach in sizes.values() for size in reach)


def _choices(programme: Programme) -> dict[int, _Choice]:
    spans = list(zip(programme.start_range, programme.duration, strict=True))
    # A work joins a set in one stage and leaves it in another, so only those stages need marking.
    may, must = defaultdict[int, int](int), defaultdict[int, int](int)
    for work, (starts, length) in enumerate(spans):
        for marks, first, end in (
            (may, starts[0], starts[-1] + length),
            (must, starts[-1], starts[0] + length),
        ):
            if first < end:
                marks[first] ^= 1 << work
                marks[end] ^= 1 << work
    possible, certain, places = {0: 0}, {0: 0}, {}
    for stage, room in programme.stages.items():
        possible[stage] = possible[stage - 1] ^ may[stage]
        certain[stage] = certain[stage - 1] ^ must[stage]
        places[stage] = min(room.places, possible[stage].bit_count())
    spare = sum(places.values()) - sum(programme.duration)
    return {
        stage: _Choice(room, possible[stage], certain[stage], max(places[stage] - spare, 0))
        for stage, room in programme.stages.items()
    }


def _sets(programme: Programme, choice: _Choice, deadline: Deadline) -> list[int] | None:
    room, options = choice.room, members(choice.possible)
    apart, uses = programme.apart, {w: [use[w] for use in programme.uses] for w in options}
    brings = _companions(programme)
    stack = [(0, 0, 0, room.amounts, choice.certain)]
    found: list[int] = []
    tried = dead_ends = 0
    while stack:
        tried, dead_ends = tried + 1, dead_ends + 1
        if not tried % 1024 and (deadline.passed or dead_ends > _MOST_DEAD_ENDS):
            return None
        works, size, first, left, needed = stack.pop()
        if size >= choice.fewest and not needed & ~works:
            found.append(works)
            dead_ends = 0
            if len(found) > MOST_SETS:
                return None
        if size == room.places:
            continue
        for place in range(first, len(options) - max(choice.fewest - size - 1, 0)):
            work = options[place]
            if needed & ~works & ((1 << work) - 1):
                break  # a work that must be in the set has been passed over
            less = left and tuple(map(sub, left, uses[work]))
            if not apart[work] & works and (not less or min(less) >= 0):
                stack.append((works | 1 << work, size + 1, place + 1, less, needed | brings[work]))
    return found


def _companions(programme: Programme) -> list[int]:
    """By work: those that start with it and last at least as long."""
    brings = [0] * len(programme)
    for group in programme.groups:
        for work in group:
            length = programme.duration[work]
            brings[work] = set_of(other for other in group if programme.duration[other] >= length)
    return brings
