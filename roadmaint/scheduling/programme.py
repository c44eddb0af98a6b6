"""Works and limits in the form that the solvers share. Works are known by position."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import igraph

from roadmaint.model.limits import Limits, Objective
from roadmaint.model.sets import StageKey, members, set_of
from roadmaint.model.works import Work
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules import constraints_of
from roadmaint.scheduling.rules.rule import Problem

Starts = tuple[int, ...]  # by work: its first stage, counted from 1

# Crews and money are sums of fractions, so a limit that is met exactly may seem passed by this.
ROUNDING = 1e-9
# Every stage is held in memory and stored, so a horizon has to end somewhere.
LONGEST_HORIZON = 50_000
LARGEST_ROOM = 2**31  # stands for no limit on the works in a stage


class Room(NamedTuple):
    """What one stage is like."""

    demand_factor: float
    places: int  # works under way at once
    amounts: tuple[float, ...]  # by resource, with a margin for rounding


@dataclass(frozen=True)
class Programme:
    """A scheduling problem over stages 1 to `horizon`."""

    works: tuple[Work, ...]
    limits: Limits
    objective: Objective
    horizon: int

    @classmethod
    def of(cls, works: Sequence[Work], limits: Limits, objective: Objective) -> "Programme":
        """Over the given stages; failing that, over so many that more could not help."""
        staged = tuple(work.in_stages_of(limits.stage_days) for work in works)
        programme = cls(staged, limits, objective, limits.stages or 0)
        if limits.stages:
            return programme
        settled = max(max(programme.constraints.first) - 1, *programme.special_stages, 0)
        return programme.over(settled + sum(programme.duration))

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

    @cached_property
    def special_stages(self) -> set[int]:
        """Those that may differ from the usual."""
        return self.constraints.special_stages | set(self.limits.calendar)

    @cached_property
    def stages(self) -> dict[int, Room]:
        usual, special = self._room(0), self.special_stages
        return {s: self._room(s) if s in special else usual for s in range(1, self.horizon + 1)}

    @cached_property
    def duration(self) -> list[int]:
        return [work.duration for work in self.works]

    @cached_property
    def uses(self) -> list[list[float]]:
        """By resource and work: what it holds in each of its stages."""
        return [resource.use for resource in self.constraints.resources]

    @cached_property
    def windows(self) -> list[tuple[int, float]]:
        """By work: the first and last stage that it may occupy."""
        return list(zip(self.constraints.first, self.constraints.last, strict=True))

    @property
    def after(self) -> list[int]:
        """By work: the set that must end before it starts."""
        return self.constraints.after

    @cached_property
    def apart(self) -> list[int]:
        """By work: the set that is never under way with it, chains of `after` included."""
        apart = list(self.constraints.apart)
        chains = self._graph(self.after)
        for work in range(len(self)):
            if self.after[work]:
                apart[work] |= set_of(chains.subcomponent(work, "out")) & ~(1 << work)
        for work in range(len(self)):
            for other in members(apart[work]):
                apart[other] |= 1 << work
        return apart

    @cached_property
    def groups(self) -> list[list[int]]:
        """The works that start together, in file order. Most groups hold one."""
        graph = self._graph(self.constraints.together)
        return sorted(sorted(group) for group in graph.connected_components("weak"))

    @cached_property
    def start_range(self) -> list[range]:
        """By work: the starts left by its window, the horizon, `after` and `starts_with`."""
        first = [window[0] for window in self.windows]
        last = [
            int(min(window[1], self.horizon)) - duration + 1
            for window, duration in zip(self.windows, self.duration, strict=True)
        ]
        lags = [(a, b, self.duration[a]) for b in range(len(self)) for a in members(self.after[b])]
        for leader, *others in self.groups:
            lags += [lag for other in others for lag in ((leader, other, 0), (other, leader, 0))]
        changed = True
        while changed and all(a <= b for a, b in zip(first, last, strict=True)):
            changed = False
            for a, b, lag in lags:
                if first[b] < first[a] + lag or last[a] > last[b] - lag:
                    first[b], last[a] = max(first[b], first[a] + lag), min(last[a], last[b] - lag)
                    changed = True
        return [range(a, b + 1) for a, b in zip(first, last, strict=True)]

    @cached_property
    def interchangeable(self) -> bool:
        """Whether any two stages of a schedule may change places, as in the paper."""
        whole = range(1, self.horizon + 1)
        return (
            all(duration == 1 for duration in self.duration)
            and not any(self.after)
            and all(starts == whole for starts in self.start_range)
            and len(set(self.stages.values())) == 1
        )

    @cached_property
    def useful_stages(self) -> set[int]:
        """Some best schedule has works in no other stages.

        A run of busy stages can move earlier at no cost, until it meets stage 1, an earliest start
        or a special stage. So it lies no further from one of those than all the works take.
        """
        reach, useful, covered = sum(self.duration), set[int](), 0
        for anchor in sorted({1, *(window[0] for window in self.windows), *self.special_stages}):
            last = min(anchor + reach, self.horizon)
            useful.update(range(max(anchor - reach, covered) + 1, last + 1))
            covered = last
        return useful

    @cached_property
    def usual_factor(self) -> float:
        """The demand factor of most stages."""
        return statistics.mode(room.demand_factor for room in self.stages.values())

    def fits(self, works: int, stage: int) -> bool:
        """Whether the set keeps within the stage's limits and holds no two that must be apart."""
        room = self.stages[stage]
        if works.bit_count() > room.places:
            return False
        chosen = members(works)
        return not any(self.apart[work] & works for work in chosen) and all(
            sum(use[work] for work in chosen) <= amount
            for use, amount in zip(self.uses, room.amounts, strict=True)
        )

    def last_stage(self, starts: Starts) -> int:
        return max(start + length - 1 for start, length in zip(starts, self.duration, strict=True))

    def keys(self, starts: Starts) -> list[StageKey]:
        """A schedule's stages. Under `total`, it is over when its last work is."""
        last = self.last_stage(starts)
        under_way = [0] * (last if self.objective == "total" else max(last, self.horizon))
        for work, start in enumerate(starts):
            for stage in range(start - 1, start - 1 + self.duration[work]):
                under_way[stage] |= 1 << work
        return [(works, self.factor(stage)) for stage, works in enumerate(under_way, 1)]

    def factor(self, stage: int) -> float:
        return (self.stages.get(stage) or self._room(stage)).demand_factor

    def starts_of(self, stages: Sequence[int]) -> Starts:
        """The schedule whose stages hold the given sets."""
        starts = [0] * len(self)
        for stage in range(len(stages), 0, -1):
            for work in members(stages[stage - 1]):
                starts[work] = stage
        return tuple(starts)

    def tidy(self, starts: Starts) -> Starts:
        """Where their order is free, put the stages in file order and the empty ones last."""
        if not self.interchangeable:
            return starts
        number = {start: place for place, start in enumerate(dict.fromkeys(starts), 1)}
        return tuple(number[start] for start in starts)

    def ids(self, works: int) -> tuple[str, ...]:
        return tuple(self.works[work].id for work in members(works))

    def _room(self, stage: int) -> Room:
        constraints = self.constraints
        return Room(
            self.limits.at(stage).demand_factor,
            int(min(constraints.places.at(stage), LARGEST_ROOM)),
            tuple(_allowance(resource.capacity.at(stage)) for resource in constraints.resources),
        )

    def _graph(self, others: list[int]) -> igraph.Graph:
        edges = [(work, other) for work, named in enumerate(others) for other in members(named)]
        return igraph.Graph(n=len(self), edges=edges, directed=True)


def _allowance(limit: float) -> float:
    return limit + ROUNDING * (1 + limit)
