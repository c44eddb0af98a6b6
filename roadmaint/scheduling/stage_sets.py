"""The sets of works that could be under way in each stage: what a proof has to cost."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import sub
from typing import NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.model.sets import StageKey, Traffic, members, set_of
from roadmaint.scheduling.programme import Programme, Room

StageSets = dict[int, list[int]]  # by stage; alike stages share one list

# Past these, listing the sets and choosing among them outgrow memory, whatever the time allowed.
MOST_SETS = 600_000
MOST_CHOICES = 2_000_000
_MOST_DEAD_ENDS = 3_000_000  # parts of sets, tried one after another without finding a whole one


class _Choice(NamedTuple):
    room: Room
    possible: int  # pieces that may be under way
    certain: int  # works that must be
    fewest: int
    moved: int  # pieces that are here only if their work moves, where moves are limited
    booked: int  # likewise, works that are here unless they move


class _Part(NamedTuple):
    """A set on its way to being listed."""

    pieces: int
    place: int  # of the next work to decide on
    left: tuple[float, ...]  # by resource
    moves: float  # that remain
    needed: int  # pieces that those in it bring along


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
    by_traffic: dict[Traffic, list[int]] = {}
    for pieces, traffic in keys:
        by_traffic.setdefault(traffic, []).append(pieces)
    brings, most = _companions(programme), programme.constraints.most_moves
    listed: dict[_Choice, list[int]] = {}
    sets: StageSets = {}
    for stage, choice in _choices(programme).items():
        if choice not in listed:
            certain, booked = (
                [programme.pieces_of[work] for work in members(works)]
                for works in (choice.certain, choice.booked)
            )
            listed[choice] = [
                pieces
                for pieces in by_traffic.get(choice.room.traffic, [])
                if not pieces & ~choice.possible
                and pieces.bit_count() >= choice.fewest
                and (moves := (pieces & choice.moved).bit_count()) <= most
                and moves + sum(not own & pieces for own in booked) <= most
                and all(own & pieces for own in certain)
                and programme.fits(pieces, stage)
                and not any(brings[piece] & ~pieces for piece in members(pieces))
            ]
        sets[stage] = listed[choice]
    return sets


def keys_of(programme: Programme, sets: StageSets) -> list[StageKey]:
    """The distinct keys that the sets need costed."""
    lists = {(id(listed), programme.traffic(stage)): listed for stage, listed in sets.items()}
    return list({(one, traffic): None for (_, traffic), listed in lists.items() for one in listed})


def count_sets(programme: Programme) -> int:
    """How many sets there are at most, by their size and their moves alone."""
    choices, count = set(_choices(programme).values()), len(programme.pieces)
    sizes: dict[Traffic, set[int]] = {}
    for choice in choices:
        reach = range(choice.fewest, min(choice.room.places, len(programme)) + 1)
        sizes.setdefault(choice.room.traffic, set()).update(reach)
    by_size = sum(math.comb(count, size) for reach in sizes.values() for size in reach)
    if (most := programme.constraints.most_moves) == math.inf:
        return by_size
    free = set_of(p for p, piece in enumerate(programme.pieces) if not piece.work.home)
    near = (
        math.comb(choice.possible.bit_count(), moves) << (choice.possible & free).bit_count()
        for choice in choices
        for moves in range(int(most) + 1)
    )
    return min(by_size, sum(near))


def _by_stage(spans: Iterable[tuple[int, int, int]], horizon: int) -> list[int]:
    """Given each member's first stage and the one after its last, the set in each stage."""
    marks = defaultdict[int, int](int)
    for member, first, end in spans:
        if first < end:
            marks[first] ^= 1 << member
            marks[end] ^= 1 << member
    sets = [0]
    for stage in range(1, horizon + 1):
        sets.append(sets[-1] ^ marks[stage])
    return sets


def _choices(programme: Programme) -> dict[int, _Choice]:
    ranges, horizon, duration = programme.start_range, programme.horizon, programme.duration
    usable = [[job for job in jobs if ranges[job]] for jobs in programme.jobs_of]
    pieces = [(job, *entry) for jobs in usable for job in jobs for entry in programme.shape[job]]
    possible = _by_stage(
        ((p, ranges[job][0] + at.start, ranges[job][-1] + at.stop) for job, p, at in pieces),
        horizon,
    )
    certain = _by_stage(
        (
            (w, max(ranges[j][-1] for j in jobs), min(ranges[j][0] + duration[j] for j in jobs))
            for w, jobs in enumerate(usable)
        ),
        horizon,
    )
    limited = programme.constraints.most_moves < math.inf
    homes = [limited * job.home for job in programme.jobs]
    away = set_of(piece for job, piece, _ in pieces if homes[job])
    at_home = _by_stage(
        ((p, homes[job] + at.start, homes[job] + at.stop) for job, p, at in pieces if homes[job]),
        horizon,
    )
    booked = _by_stage(
        (
            (work, homes[jobs[0]], homes[jobs[0]] + programme.shortest[work])
            for work, jobs in enumerate(usable)
            if homes[jobs[0]]
        ),
        horizon,
    )
    places = {s: min(room.places, possible[s].bit_count()) for s, room in programme.stages.items()}
    spare = sum(places.values()) - sum(programme.shortest)
    return {
        s: _Choice(
            room, possible[s], certain[s], max(places[s] - spare, 0), away & ~at_home[s], booked[s]
        )
        for s, room in programme.stages.items()
    }


def _sets(programme: Programme, choice: _Choice, deadline: Deadline) -> list[int] | None:
    """The works that are expected here are decided on first, one by one. The rest may join."""
    expected = members(choice.certain | choice.booked)
    taken = sum(programme.pieces_of[work] for work in expected)
    others = members(choice.possible & ~taken)
    apart, brings = programme.apart, _companions(programme)
    uses = {piece: [use[piece] for use in programme.uses] for piece in members(choice.possible)}

    def grown(part: _Part, piece: int, place: int) -> Iterator[_Part]:
        moves = part.moves - (choice.moved >> piece & 1)
        if moves >= 0 and not apart[piece] & part.pieces:
            less = part.left and tuple(map(sub, part.left, uses[piece]))
            if not less or min(less) >= 0:
                yield _Part(
                    part.pieces | 1 << piece, place, less, moves, part.needed | brings[piece]
                )

    stack = [_Part(0, 0, choice.room.amounts, programme.constraints.most_moves, 0)]
    found: list[int] = []
    tried = dead_ends = 0
    while stack:
        tried, dead_ends = tried + 1, dead_ends + 1
        if not tried % 1024 and (deadline.passed or dead_ends > _MOST_DEAD_ENDS):
            return None
        part = stack.pop()
        size, first = part.pieces.bit_count(), part.place - len(expected)
        has_room = size < choice.room.places
        if first < 0:
            work = expected[part.place]
            if not choice.certain >> work & 1 and part.moves:
                stack.append(part._replace(place=part.place + 1, moves=part.moves - 1))
            for piece in members(programme.pieces_of[work] & choice.possible * has_room):
                stack += grown(part, piece, part.place + 1)
            continue
        if size >= choice.fewest and not part.needed & ~part.pieces:
            found.append(part.pieces)
            dead_ends = 0
            if len(found) > MOST_SETS:
                return None
        if has_room and (part.moves or choice.possible & ~choice.moved & ~taken):
            for place in range(first, len(others) - max(choice.fewest - size - 1, 0)):
                if part.needed & ~part.pieces & ((1 << others[place]) - 1):
                    break  # a work that must be in the set has been passed over
                stack += grown(part, others[place], len(expected) + place + 1)
    return found


def _companions(programme: Programme) -> list[int]:
    """By piece: those that start with it and last at least as long."""
    brings = [0] * len(programme.pieces)
    for group in programme.groups if programme.plain else ():
        for work in group:
            length = programme.duration[work]
            brings[work] = set_of(other for other in group if programme.duration[other] >= length)
    return brings
