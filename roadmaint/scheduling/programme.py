"""Works and limits in the form that the solvers share.

A *work* is done as one of its *jobs*: itself, or one of its options. A job's stages fall into
*pieces* that cost alike, and a stage is a set of pieces. All three are known by position, and in a
plain programme they are the same.
"""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, product
from typing import NamedTuple

import igraph

from roadmaint.errors import InputError
from roadmaint.model.limits import Limits, Objective
from roadmaint.model.sets import StageKey, Traffic, members, set_of
from roadmaint.model.staging import Piece, StagedWork, on_stages, pieces_of
from roadmaint.model.works import Work
from roadmaint.scheduling.constraints import EVERY_DAY, Constraints
from roadmaint.scheduling.rules import constraints_of
from roadmaint.scheduling.rules.rule import Problem
from roadmaint.scheduling.start_ranges import start_ranges

Starts = tuple[int, ...]  # by job: its first stage, counted from 1; 0 if its work is done otherwise

# Crews and money are sums of fractions, so a limit that is met exactly may seem passed by this.
ROUNDING = 1e-9
# Every stage is held in memory and stored, so a horizon has to end somewhere.
LONGEST_HORIZON = 50_000
LARGEST_ROOM = 2**31  # stands for no limit on the works in a stage
_MOST_WAYS = 5_000


class Room(NamedTuple):
    """What one stage is like."""

    traffic: Traffic
    places: int  # works under way at once
    amounts: tuple[float, ...]  # by resource, with a margin for rounding


class Rates(NamedTuple):
    """What one of each adds to the objective."""

    delay: float = 1.0
    move: float = 0.0
    money: float = 0.0


class Way(NamedTuple):
    """A job for each work of a group, with the starts that they all may have."""

    jobs: tuple[int, ...]
    starts: Sequence[int]
    length: int


@dataclass(frozen=True)
class Programme:
    """A scheduling problem over stages 1 to `horizon`."""

    works: tuple[StagedWork, ...]
    limits: Limits
    objective: Objective
    horizon: int
    rates: Rates

    @classmethod
    def of(
        cls, works: Sequence[Work], limits: Limits, objective: Objective, rates: Rates | None = None
    ) -> "Programme":
        """Over the given stages; failing that, over so many that more could not help."""
        staged = on_stages(works, limits)
        programme = cls(staged, limits, objective, limits.stages or 0, rates or Rates())
        if limits.stages:
            return programme
        opening = max(programme.constraints.first, default=1) - 1
        settled = max(opening, programme.last_booked, *programme.special_stages)
        return programme.over(settled + programme.reach)

    def over(self, horizon: int) -> "Programme":
        return replace(self, horizon=horizon)

    def __len__(self) -> int:
        return len(self.works)

    @cached_property
    def problem(self) -> Problem:
        return Problem({work.id: work for work in self.works}, self.limits)

    @cached_property
    def constraints(self) -> Constraints:
        return constraints_of(self.problem)

    @property
    def jobs(self) -> list[StagedWork]:
        return self.constraints.jobs

    @cached_property
    def work_of(self) -> list[int]:
        """By job."""
        return [position for position, work in enumerate(self.works) for _ in work.jobs]

    @cached_property
    def jobs_of(self) -> list[list[int]]:
        """By work."""
        return _gathered(self.work_of, len(self))

    @cached_property
    def pieces(self) -> list[Piece]:
        return pieces_of(self.works)

    @cached_property
    def job_of(self) -> list[int]:
        """By piece."""
        return [count - 1 for count in accumulate(not p.offsets.start for p in self.pieces)]

    @cached_property
    def shape(self) -> list[list[tuple[int, range]]]:
        """By job: its pieces, each with its offsets."""
        pieces = _gathered(self.job_of, len(self.jobs))
        return [[(piece, self.pieces[piece].offsets) for piece in own] for own in pieces]

    @cached_property
    def pieces_of(self) -> list[int]:
        """By work: the set of all its pieces."""
        owners = [self.work_of[job] for job in self.job_of]
        return [set_of(own) for own in _gathered(owners, len(self))]

    @property
    def plain(self) -> bool:
        return len(self.pieces) == len(self)

    @cached_property
    def special_stages(self) -> set[int]:
        """Those that may differ from the usual."""
        return self.constraints.special_stages | set(self.limits.calendar)

    @cached_property
    def stages(self) -> dict[int, Room]:
        special, kinds = self.special_stages, self.limits.kinds
        usual = [self._room(stage - kinds) for stage in range(kinds)]
        stages = range(1, self.horizon + 1)
        return {s: self._room(s) if s in special else usual[s % kinds] for s in stages}

    @cached_property
    def duration(self) -> list[int]:
        """By job."""
        return [job.duration for job in self.jobs]

    @cached_property
    def shortest(self) -> list[int]:
        """By work."""
        return [min(way.duration for way in work.jobs) for work in self.works]

    @cached_property
    def reach(self) -> int:
        """Stages enough to take the works one by one."""
        choosy = sum(days != EVERY_DAY for days in self.constraints.weekdays)
        return sum(max(way.duration for way in work.jobs) for work in self.works) + 6 * choosy

    @cached_property
    def last_booked(self) -> int:
        return max((w.home + w.duration - 1 for w in self.works if w.home), default=0)

    @cached_property
    def uses(self) -> list[list[float]]:
        """By resource and piece: what it holds in each of its stages."""
        return [[each.use[job] for job in self.job_of] for each in self.constraints.resources]

    @property
    def after(self) -> list[int]:
        """By work: the set of works that must end before it starts."""
        return self.constraints.after

    @cached_property
    def apart(self) -> list[int]:
        """By piece: the set that is never under way with it, chains of `after` included."""
        apart = list(self.constraints.apart)
        chains, held = (
            self._graph(self.after),
            set_of(w for w, x in enumerate(self.works) if x.held),
        )
        for work in range(len(self)):
            if self.after[work]:
                apart[work] |= set_of(chains.subcomponent(work, "out")) & ~(1 << work)
                apart[work] &= ~held if self.works[work].held else -1
        for work in range(len(self)):
            for other in members(apart[work]):
                apart[other] |= 1 << work
        if self.plain:
            return apart
        shunned = [
            sum(self.pieces_of[o] for o in members(each | 1 << w)) for w, each in enumerate(apart)
        ]
        return [shunned[self.work_of[job]] & ~(1 << piece) for piece, job in enumerate(self.job_of)]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The works that start together, in file order. Most groups hold one."""
        graph = self._graph(self.constraints.together)
        return sorted(sorted(group) for group in graph.connected_components("weak"))

    @cached_property
    def start_range(self) -> list[range]:
        """By job: the starts left by its window, the horizon, `after` and `starts_with`."""
        return start_ranges(self.constraints, self.jobs_of, self.groups, self.horizon)

    @cached_property
    def ways(self) -> list[list[Way]]:
        """By group. One that has none leaves no schedule."""
        if any(math.prod(len(self.jobs_of[w]) for w in g) > _MOST_WAYS for g in self.groups):
            raise InputError("Too many works with options start together. Give some just one.")
        choices = (product(*(self.jobs_of[work] for work in group)) for group in self.groups)
        return [[way for way in map(self._way, each) if way.starts] for each in choices]

    @cached_property
    def interchangeable(self) -> bool:
        """Whether any two stages of a schedule may change places, as in the paper."""
        whole = range(1, self.horizon + 1)
        return (
            self.plain
            and all(duration == 1 for duration in self.duration)
            and not any(self.after)
            and not self.last_booked
            and all(starts == whole for starts in self.start_range)
            and len(set(self.stages.values())) == 1
        )

    @cached_property
    def useful_stages(self) -> set[int]:
        """Some best schedule has works in no other stages.

        A run of busy stages can move earlier at no cost, until it meets stage 1, an earliest start,
        a booking or a special stage. So it lies no further from one than all the works take.
        """
        if self.limits.kinds > 1:  # each is special
            return set(self.stages)
        anchors = {1, *self.constraints.first, *self.special_stages}
        reach, useful, covered = self.reach, set[int](), 0
        for anchor in sorted(anchors | {work.home for work in self.works if work.home}):
            last = min(anchor + reach, self.horizon)
            useful.update(range(max(anchor - reach, covered) + 1, last + 1))
            covered = last
        return useful

    @cached_property
    def usual_traffic(self) -> Traffic:
        """That of most stages."""
        return statistics.mode(room.traffic for room in self.stages.values())

    def fits(self, pieces: int, stage: int) -> bool:
        """Whether the set keeps within the stage's limits and holds no two that must be apart."""
        room = self.stages[stage]
        if pieces.bit_count() > room.places:
            return False
        chosen = members(pieces)
        return not any(self.apart[piece] & pieces for piece in chosen) and all(
            sum(use[piece] for piece in chosen) <= amount
            for use, amount in zip(self.uses, room.amounts, strict=True)
        )

    def moves_at(self, jobs: Iterable[int], start: int) -> int:
        """How many of these would be away from their booking."""
        return sum(self.jobs[job].home not in (0, start) for job in jobs)

    def moves(self, starts: Starts) -> int:
        return sum(s and job.home not in (0, s) for job, s in zip(self.jobs, starts, strict=True))

    def chosen(self, starts: Starts) -> list[tuple[int, int]]:
        """By work: its job and its start."""
        return [(job, start) for job, start in enumerate(starts) if start]

    def main_pieces(self, starts: Starts) -> list[int]:
        """By work: the piece that has most of its stages."""
        return [
            max(self.shape[job], key=lambda own: len(own[1]))[0] for job, _ in self.chosen(starts)
        ]

    def cost_of(self, starts: Starts) -> float:
        """The works' own money."""
        return sum(self.jobs[job].cost for job, _ in self.chosen(starts))

    def in_order(self, starts: Starts) -> bool:
        """Whether `after` is kept."""
        chosen = self.chosen(starts) if any(self.after) else []
        return all(
            chosen[other][1] + self.duration[chosen[other][0]] <= start
            for (_, start), before in zip(chosen, self.after, strict=False)
            for other in members(before)
        )

    def last_stage(self, starts: Starts) -> int:
        return max(start + self.duration[job] - 1 for job, start in self.chosen(starts))

    def occupied(self, jobs: Iterable[int], start: int) -> dict[int, int]:
        """By stage: the pieces of these jobs."""
        sets: dict[int, int] = {}
        for piece, offsets in (entry for job in jobs for entry in self.shape[job]):
            for offset in offsets:
                sets[start + offset] = sets.get(start + offset, 0) | 1 << piece
        return sets

    def keys(self, starts: Starts) -> list[StageKey]:
        """A schedule's stages. Under `total`, it is over when its last work is."""
        last = self.last_stage(starts)
        under_way = [0] * (last if self.objective == "total" else max(last, self.horizon))
        for job, start in self.chosen(starts):
            for piece, offsets in self.shape[job]:
                for offset in offsets:
                    under_way[start - 1 + offset] |= 1 << piece
        return [(pieces, self.traffic(stage)) for stage, pieces in enumerate(under_way, 1)]

    def traffic(self, stage: int) -> Traffic:
        return (self.stages.get(stage) or self._room(stage)).traffic

    def starts_of(self, stages: Sequence[int]) -> Starts:
        """The schedule whose stages hold the given sets."""
        starts = [0] * len(self.jobs)
        for stage in range(len(stages), 0, -1):
            for piece in members(stages[stage - 1]):
                starts[self.job_of[piece]] = stage
        return tuple(starts)

    def as_booked(self, starts: Starts) -> Starts:
        """With each booked work put back, and the others left where they are."""
        booked = list(starts)
        for work, jobs in zip(self.works, self.jobs_of, strict=True):
            for job in jobs if work.home else ():
                booked[job] = work.home * (self.jobs[job].option == work.option)
        return tuple(booked)

    def tidy(self, starts: Starts) -> Starts:
        """Where their order is free, put the stages in file order and the empty ones last."""
        if not self.interchangeable:
            return starts
        number = {start: place for place, start in enumerate(dict.fromkeys(starts), 1)}
        return tuple(number[start] for start in starts)

    def ids(self, pieces: int) -> tuple[str, ...]:
        return tuple(self.pieces[piece].work.id for piece in members(pieces))

    def _way(self, jobs: tuple[int, ...]) -> Way:
        ranges = [self.start_range[job] for job in jobs]
        starts: Sequence[int] = range(max(r.start for r in ranges), min(r.stop for r in ranges))
        for days in {self.constraints.weekdays[job] for job in jobs} - {EVERY_DAY}:
            starts = [start for start in starts if days >> start % 7 & 1]
        return Way(jobs, starts, max(self.duration[job] for job in jobs))

    def _room(self, stage: int) -> Room:
        constraints, limits = self.constraints, self.limits
        return Room(
            Traffic(limits.at(stage).demand_factor, (stage - 1) * limits.stage_days % limits.kinds),
            int(min(constraints.places.at(stage), LARGEST_ROOM)),
            tuple(_allowance(resource.capacity.at(stage)) for resource in constraints.resources),
        )

    def _graph(self, others: list[int]) -> igraph.Graph:
        edges = [(work, other) for work, named in enumerate(others) for other in members(named)]
        return igraph.Graph(n=len(self), edges=edges, directed=True)


def _gathered(owners: Sequence[int], count: int) -> list[list[int]]:
    found: list[list[int]] = [[] for _ in range(count)]
    for position, owner in enumerate(owners):
        found[owner].append(position)
    return found


def _allowance(limit: float) -> float:
    return limit + ROUNDING * (1 + limit)
