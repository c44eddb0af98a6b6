"""The sets of works that could be under way in each stage: what a proof has to cost."""

import math
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import and_, sub
from typing import NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.model.sets import StageKey, Traffic, by_member, members, set_of
from roadmaint.model.week import between
from roadmaint.scheduling.programme import Programme, StageCapacity

StageSets = dict[int, list[int]]  # by stage; alike stages share one list

# Past these, listing the sets and choosing among them outgrow memory, whatever the time allowed.
MOST_SETS = 600_000
MOST_CHOICES = 2_000_000
_MOST_DEAD_ENDS = 3_000_000  # parts of sets, tried one after another without finding a whole one


class _Choice(NamedTuple):
    capacity: StageCapacity
    possible: int  # pieces that may be under way
    certain: int  # works that must be
    fewest: int
    moved: int  # pieces that are here only if their work moves, where moves are limited
    booked: int  # likewise, works that are here unless they move


class _Part(NamedTuple):
    """A set that is still growing."""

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
            if _plainly_too_many(programme, choice):
                return None
            found = _sets(programme, choice, deadline)
            if found is None:
                return None
            found += _overfilling(programme, choice, stage)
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
                for pieces in by_traffic.get(choice.capacity.traffic, [])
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
    choices, count = set(_choices(programme).values()), len(programme.stages_of)
    sizes: dict[Traffic, set[int]] = {}
    for choice in choices:
        reach = range(choice.fewest, min(choice.capacity.places, len(programme)) + 1)
        sizes.setdefault(choice.capacity.traffic, set()).update(reach)
    by_size = sum(math.comb(count, size) for reach in sizes.values() for size in reach)
    if (most := programme.constraints.most_moves) == math.inf:
        return by_size
    free = set_of(p for p, piece in enumerate(programme.pieces) if piece.job.start is None)
    near = (
        math.comb(choice.possible.bit_count(), moves) << (choice.possible & free).bit_count()
        for choice in choices
        for moves in range(int(most) + 1)
    )
    return min(by_size, sum(near))


def _choices(programme: Programme) -> dict[int, _Choice]:
    count = programme.horizon + 1
    certain = {work: _certain_stages(programme, work) for work in range(len(programme))}
    away, at_booking, booked = 0, dict[int, int](), dict[int, int]()
    if programme.constraints.most_moves < math.inf:
        for position, work in enumerate(programme.works):
            if not work.booked_stage:
                continue
            away |= programme.pieces_of[position]
            own = [job.occupied(work.booked_stage) for job in work.jobs]
            booked[position] = reduce(and_, map(set_of, own))
            for stage, piece in (each for stages in own for each in stages.items()):
                at_booking[piece] = at_booking.get(piece, 0) | 1 << stage
    sure, staying, expected = (by_member(sets, count) for sets in (certain, at_booking, booked))
    most, possible = programme.most_works, programme.possible
    spare = sum(most.values()) - sum(programme.shortest)
    return {
        s: _Choice(
            capacity, possible[s], sure[s], max(most[s] - spare, 0), away & ~staying[s], expected[s]
        )
        for s, capacity in programme.stages.items()
    }


def _certain_stages(programme: Programme, work: int) -> int:
    """A set of stages that the work is in, whatever its job and its start."""
    stages = between(1, programme.horizon + 1)
    for job in programme.jobs_of[work]:
        for footprint, starts in programme.footprints[job].items():
            first, last = (starts & -starts).bit_length() - 1, starts.bit_length() - 1
            if first == last:
                stages &= set_of(programme.jobs[job].occupied(first))
            elif footprint.busy == footprint.length and last < first + footprint.length:
                stages &= between(last, first + footprint.length)
            else:
                return 0
    return stages


def _overfilling(programme: Programme, choice: _Choice, stage: int) -> list[int]:
    """The sets of excused pieces that pass the stage's limits, as they alone may."""
    excused = choice.possible & programme.excused
    if programme.within_limits(excused, stage):
        return []
    sets = [0]
    for piece in members(excused):
        has_options = programme.works[programme.work_of[programme.job_of(piece)]].options
        with_it = [pieces | 1 << piece for pieces in sets]
        sets = sets + with_it if has_options else with_it
        if len(sets) > MOST_SETS:
            break  # too many already
    return [pieces for pieces in sets if not programme.within_limits(pieces, stage)]


def _plainly_too_many(programme: Programme, choice: _Choice) -> bool:
    """Where any works may join those that are expected, the sets can be counted without a list."""
    tied = any(programme.apart) or len(programme.groups) < len(programme)
    expected = choice.certain | choice.booked
    if (
        not programme.plain
        or programme.uses
        or tied
        or expected & (choice.moved | ~choice.possible)
    ):
        return False
    others, size = (choice.possible & ~expected).bit_count(), expected.bit_count()
    joining = int(min(choice.capacity.places - size, programme.constraints.most_moves, others))
    return joining >= max(choice.fewest - size, 0) and math.comb(others, joining) > MOST_SETS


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

    stack = [_Part(0, 0, choice.capacity.amounts, programme.constraints.most_moves, 0)]
    found: list[int] = []
    tried = dead_ends = 0
    while stack:
        tried, dead_ends = tried + 1, dead_ends + 1
        if not tried % 1024 and (deadline.passed or dead_ends > _MOST_DEAD_ENDS):
            return None
        part = stack.pop()
        size, first = part.pieces.bit_count(), part.place - len(expected)
        has_room = size < choice.capacity.places
        if first < 0:
            work = expected[part.place]
            if not choice.certain >> work & 1 and part.moves:
                stack.append(part._replace(place=part.place + 1, moves=part.moves - 1))
            joining = programme.pieces_of[work] & choice.possible if has_room else 0
            for piece in members(joining):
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
    if not programme.plain:
        return brings
    for group in programme.groups:
        for work in group:
            length = programme.duration[work]
            brings[work] = set_of(other for other in group if programme.duration[other] >= length)
    return brings
