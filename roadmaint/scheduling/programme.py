"""Works and limits in the form that the solvers share.

A *work* is done as one of its *jobs*. From each start, a job has a *footprint*: its *piece* in each
of its stages. A stage is a set of pieces. Works, jobs and pieces are known by position, and in a
plain programme they are the same. docs/glossary.md has these words.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import igraph

from roadmaint.errors import InputError
from roadmaint.model.calendar import day_factors
from roadmaint.model.clock_changes import changes_between
from roadmaint.model.limits import Limits, Objective
from roadmaint.model.sets import StageKey, Traffic, by_member, members, set_of
from roadmaint.model.works import Work
from roadmaint.scheduling.apart import Order, pieces_apart
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules import constraints_of
from roadmaint.scheduling.rules.rule import Problem
from roadmaint.scheduling.start_ranges import as_starts, start_ranges
from roadmaint.timing.footprints import Footprint, Piece
from roadmaint.timing.staging import StagedWork, on_stages, pieces_of

Starts = tuple[int, ...]  # by job: its first stage, counted from 1; 0 if its work is done otherwise

# Crews and money are sums of fractions, so a limit that is met exactly may seem passed by this.
ROUNDING = 1e-9
# Every stage is held in memory and stored, so a horizon has to end somewhere.
LONGEST_HORIZON = 50_000
NO_LIMIT = 2**31  # on a number of works
_MOST_MODES = 5_000


class StageCapacity(NamedTuple):
    """A stage's traffic, and how much work it can take."""

    traffic: Traffic
    places: int  # works under way at once
    amounts: tuple[float, ...]  # by resource, with a margin for rounding


class Rates(NamedTuple):
    """What one of each adds to the objective."""

    delay: float = 1.0
    move: float = 0.0
    money: float = 0.0


class Mode(NamedTuple):
    """A job for each work of a group, with the starts that they all may have."""

    jobs: tuple[int, ...]
    starts: Sequence[int]
    length: int  # the fewest stages that the longest of them takes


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
        opening = max(programme.constraints.first_start, default=1) - 1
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
        found: list[list[int]] = [[] for _ in self.works]
        for job, work in enumerate(self.work_of):
            found[work].append(job)
        return found

    @cached_property
    def start_range(self) -> list[Sequence[int]]:
        """By job: the starts left by its window, embargoes, the horizon and its ties."""
        return start_ranges(self.constraints, self.limits, self.jobs_of, self.groups, self.horizon)

    @cached_property
    def footprints(self) -> list[dict[Footprint, int]]:
        """By job: the footprints of those starts, each with the set of starts that have it."""
        pairs = zip(self.jobs, self.start_range, strict=True)
        return [job.footprints.grouped(starts) for job, starts in pairs]

    @property
    def pieces(self) -> list[Piece]:
        """Those of all lawful starts, and maybe more: a programme shares them with its parts."""
        _ = self.footprints
        return pieces_of(self.works)

    def job_of(self, piece: int) -> int:
        job = pieces_of(self.works)[piece].job
        return self._job_named[job.id, job.option]

    def job_named(self, work: str, option: str | None) -> int:
        """Without an option, the work's first job. Raises KeyError."""
        if option is None:
            option = self.problem.works[work].jobs[0].option
        return self._job_named[work, option]

    @cached_property
    def pieces_of(self) -> list[int]:
        """By work: the set of the pieces that its lawful starts have."""
        found = [0] * len(self)
        for piece in self.stages_of:
            found[self.work_of[self.job_of(piece)]] |= 1 << piece
        return found

    @cached_property
    def stages_of(self) -> dict[int, int]:
        """By piece: the set of stages that lawful starts put it in."""
        found: dict[int, int] = {}
        for footprint, starts in (each for own in self.footprints for each in own.items()):
            for piece, offsets in footprint.pieces:
                stages = found.get(piece, 0)
                for offset in offsets:
                    stages |= starts << offset
                found[piece] = stages
        return found

    @cached_property
    def possible(self) -> list[int]:
        """By stage: the set of pieces that may be in it."""
        return by_member(self.stages_of, self.horizon + 1)

    @cached_property
    def excused(self) -> int:
        """The set of pieces that limits don't bind, unless others join them."""
        return set_of(piece for piece in self.stages_of if self.pieces[piece].excused)

    @cached_property
    def most_works(self) -> dict[int, int]:
        """By stage: no more than this many can be under way."""
        return {
            stage: min(
                max(capacity.places, (self.possible[stage] & self.excused).bit_count()),
                self.possible[stage].bit_count(),
            )
            for stage, capacity in self.stages.items()
        }

    @cached_property
    def plain(self) -> bool:
        """Whether each work has one footprint, of one piece, which has the work's own position."""
        if len(self.jobs) > len(self) or any(len(own) != 1 for own in self.footprints):
            return False
        return all(pieces == 1 << work for work, pieces in enumerate(self.pieces_of))

    @cached_property
    def special_stages(self) -> set[int]:
        """Those whose limits or calendar may differ from the usual."""
        return self.constraints.special_stages | set(self.limits.calendar)

    @cached_property
    def stages(self) -> dict[int, StageCapacity]:
        stages, weekdays = range(1, self.horizon + 1), self.limits.weekdays
        if self.limits.time_zone:
            return {stage: self._capacity(stage) for stage in stages}
        special = self.special_stages
        usual = [self._capacity(stage - weekdays) for stage in range(weekdays)]
        return {s: self._capacity(s) if s in special else usual[s % weekdays] for s in stages}

    @cached_property
    def duration(self) -> list[int]:
        """By job: the fewest stages that a lawful start puts it in."""
        return [
            min((footprint.busy for footprint in own), default=job.footprints.shortest)
            for job, own in zip(self.jobs, self.footprints, strict=True)
        ]

    @cached_property
    def shortest(self) -> list[int]:
        """The same by work."""
        return [min(self.duration[job] for job in jobs) for jobs in self.jobs_of]

    @cached_property
    def reach(self) -> int:
        """Stages enough to take the works one by one."""
        return sum(max(job.footprints.longest for job in work.jobs) for work in self.works)

    @cached_property
    def last_booked(self) -> int:
        booked = (work for work in self.works if work.booked_stage)
        return max((work.last_stage(work.booked_stage) for work in booked), default=0)

    @cached_property
    def uses(self) -> list[list[float]]:
        """By resource and piece."""
        return [list(map(resource.use, self.pieces)) for resource in self.constraints.resources]

    @property
    def after(self) -> list[int]:
        """By work: the set of works that must end before it begins."""
        return self.constraints.after

    @cached_property
    def order(self) -> Order:
        by_work = [[each for job in jobs for each in self.footprints[job]] for jobs in self.jobs_of]
        return Order(by_work, self.limits.stage_minutes)

    @cached_property
    def apart(self) -> list[int]:
        """By piece: the set that is never in a stage with it."""
        chains = self._graph(self.after)
        follows = {
            work: [other for other in chains.subcomponent(work, "out") if other != work]
            for work in range(len(self))
            if self.after[work]
        }
        return pieces_apart(
            self.pieces, self.pieces_of, self.constraints.apart, follows, self.order
        )

    @cached_property
    def groups(self) -> list[list[int]]:
        """The works that start together, in file order. Most groups hold one."""
        graph = self._graph(self.constraints.together)
        return sorted(sorted(group) for group in graph.connected_components("weak"))

    @cached_property
    def modes(self) -> list[list[Mode]]:
        """By group. One that has none leaves no schedule."""
        if any(math.prod(len(self.jobs_of[w]) for w in g) > _MOST_MODES for g in self.groups):
            raise InputError("Too many works with options start together. Give some just one.")
        choices = (product(*(self.jobs_of[work] for work in group)) for group in self.groups)
        return [[mode for mode in map(self._mode, each) if mode.starts] for each in choices]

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
        varied = any(len(own) > 1 for own in self.footprints)
        if varied or self.limits.weekdays > 1 or self.limits.time_zone:  # each may be special
            return set(self.stages)
        anchors = {1, *self.constraints.first_start, *self.special_stages}
        anchors |= {work.booked_stage for work in self.works if work.booked_stage}
        reach, useful, covered = self.reach, set[int](), 0
        for anchor in sorted(anchors):
            last = min(anchor + reach, self.horizon)
            useful.update(range(max(anchor - reach, covered) + 1, last + 1))
            covered = last
        return useful

    @cached_property
    def usual_traffic(self) -> Traffic:
        """That of most stages."""
        return statistics.mode(capacity.traffic for capacity in self.stages.values())

    def fits(self, pieces: int, stage: int) -> bool:
        """Whether the set keeps within the stage's limits and holds no two that must be apart."""
        if pieces & ~self.excused and not self.within_limits(pieces, stage):
            return False
        return not any(self.apart[piece] & pieces for piece in members(pieces))

    def within_limits(self, pieces: int, stage: int) -> bool:
        capacity = self.stages[stage]
        if pieces.bit_count() > capacity.places:
            return False
        return all(
            sum(use[piece] for piece in members(pieces)) <= amount
            for use, amount in zip(self.uses, capacity.amounts, strict=True)
        )

    def moves_at(self, jobs: Iterable[int], start: int) -> int:
        """How many of these would be away from their booking."""
        return sum(self.jobs[job].booked_stage not in (0, start) for job in jobs)

    def moves(self, starts: Starts) -> int:
        return sum(self.moves_at([job], start) for job, start in self.chosen(starts))

    def chosen(self, starts: Starts) -> list[tuple[int, int]]:
        """By work: its job and its start."""
        return [(job, start) for job, start in enumerate(starts) if start]

    def main_pieces(self, starts: Starts) -> list[int]:
        """By work: the piece that has most of its time at work, in the usual stages if any has."""
        pieces, weekday, found = pieces_of(self.works), self.usual_traffic.weekday, []
        for job, start in self.chosen(starts):
            stages = self.jobs[job].occupied(start)
            usual = [piece for s, piece in stages.items() if self.traffic(s).weekday == weekday]
            counts = Counter(piece for piece in usual if pieces[piece].minutes)
            counts = counts or Counter(stages.values())
            found.append(max(counts, key=lambda p: counts[p] * pieces[p].minutes.bit_count()))
        return found

    def cost_of(self, starts: Starts) -> float:
        """The works' own money."""
        return sum(self.jobs[job].cost for job, _ in self.chosen(starts))

    def in_order(self, starts: Starts) -> bool:
        """Whether `after` is kept."""
        if not any(self.after):
            return True
        chosen = [(self.jobs[job], start) for job, start in self.chosen(starts)]
        return all(
            chosen[other][0].ends(chosen[other][1]) <= job.begins(start)
            for (job, start), before in zip(chosen, self.after, strict=True)
            for other in members(before)
        )

    def last_stage(self, starts: Starts) -> int:
        return max(self.jobs[job].last_stage(start) for job, start in self.chosen(starts))

    def occupied(self, jobs: Iterable[int], start: int) -> dict[int, int]:
        """By stage: the set of the pieces of these jobs."""
        sets: dict[int, int] = {}
        for job in jobs:
            for stage, piece in self.jobs[job].occupied(start).items():
                sets[stage] = sets.get(stage, 0) | 1 << piece
        return sets

    def keys(self, starts: Starts) -> list[StageKey]:
        """A schedule's stages. Under `total`, it is over when its last work is."""
        chosen = self.chosen(starts)
        return self._keys([(self.jobs[job].footprints.at(start), start) for job, start in chosen])

    def booked_keys(self, starts: Starts) -> list[StageKey]:
        """The same with each booked work as it is booked."""
        placed = []
        for job, start in self.chosen(self.as_booked(starts)):
            own = self.jobs[job].footprints
            placed.append(
                (own.as_booked(start) if self.jobs[job].booked_stage else own.at(start), start)
            )
        return self._keys(placed)

    def _keys(self, placed: list[tuple[Footprint, int]]) -> list[StageKey]:
        last = max(start + footprint.length - 1 for footprint, start in placed)
        under_way = [0] * (last if self.objective == "total" else max(last, self.horizon))
        for footprint, start in placed:
            for piece, offsets in footprint.pieces:
                for offset in offsets:
                    under_way[start - 1 + offset] |= 1 << piece
        return [(pieces, self.traffic(stage)) for stage, pieces in enumerate(under_way, 1)]

    def traffic(self, stage: int) -> Traffic:
        return (self.stages.get(stage) or self._capacity(stage)).traffic

    def starts_of(self, stages: Sequence[int]) -> Starts:
        """The schedule whose stages hold the given sets."""
        starts = [0] * len(self.jobs)
        for stage in range(len(stages), 0, -1):
            for piece in members(stages[stage - 1]):
                starts[self.job_of(piece)] = stage
        return tuple(starts)

    def as_booked(self, starts: Starts) -> Starts:
        """With each booked work put back, and the others left where they are."""
        booked = list(starts)
        for place, job in enumerate(self.jobs):
            if job.booked_stage:
                booked[place] = 0 if job.is_alternative else job.booked_stage
        return tuple(booked)

    def tidy(self, starts: Starts) -> Starts:
        """Where their order is free, put the stages in file order and the empty ones last."""
        if not self.interchangeable:
            return starts
        number = {start: place for place, start in enumerate(dict.fromkeys(starts), 1)}
        return tuple(number[start] for start in starts)

    def jobs_in(self, pieces: int) -> list[StagedWork]:
        """In file order."""
        return [self.jobs[job] for job in sorted(map(self.job_of, members(pieces)))]

    def ids(self, pieces: int) -> tuple[str, ...]:
        return tuple(job.id for job in self.jobs_in(pieces))

    @cached_property
    def _job_named(self) -> dict[tuple[str, str], int]:
        return {(job.id, job.option): place for place, job in enumerate(self.jobs)}

    def _mode(self, jobs: tuple[int, ...]) -> Mode:
        starts = self.start_range[jobs[0]]
        for job in jobs[1:]:
            if self.start_range[job] != starts:
                starts = as_starts([start for start in starts if start in self.start_range[job]])
        return Mode(jobs, starts, max(self.duration[job] for job in jobs))

    def _capacity(self, stage: int) -> StageCapacity:
        constraints = self.constraints
        return StageCapacity(
            _traffic(self.limits, stage),
            int(min(constraints.places.at(stage), NO_LIMIT)),
            tuple(_allowance(resource.capacity.at(stage)) for resource in constraints.resources),
        )

    def _graph(self, others: list[int]) -> igraph.Graph:
        edges = [(work, other) for work, named in enumerate(others) for other in members(named)]
        return igraph.Graph(n=len(self), edges=edges, directed=True)


def _traffic(limits: Limits, stage: int) -> Traffic:
    mean = limits.at(stage).demand_factor
    if not limits.by_hour:
        return Traffic(mean)
    weekday = (stage - 1) * limits.stage_days % limits.weekdays
    factors = set(day_factors(limits, stage))
    if len(factors) > 1 or changes_between(limits.time_zone, *limits.span(stage, stage)):
        return Traffic(mean, weekday, stage=stage)
    return Traffic(factors.pop(), weekday)


def _allowance(limit: float) -> float:
    return limit + ROUNDING * (1 + limit)
