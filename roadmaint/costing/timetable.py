"""Splitting a stage's hours into equilibria: by their demand, and by the works at work in them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from roadmaint.costing.interface import Layer, Overlaps
from roadmaint.model.calendar import day_factors
from roadmaint.model.clock_changes import changes_between
from roadmaint.model.limits import Limits
from roadmaint.model.network import Week
from roadmaint.model.sets import StageKey, Traffic, members, set_of
from roadmaint.model.week import DAY, between, over_days
from roadmaint.model.works import Work
from roadmaint.timing.staging import StagedWork, pieces_of

_MOST_SPLITS = 5_000  # kept at a time; a long search meets far more


class Share(NamedTuple):
    """Hours of a stage that are one equilibrium."""

    key: StageKey  # its set is of effects
    weight: float  # how many times that equilibrium counts
    period: int  # position in the week's
    times: int  # the set of those that are at work


class _Demand(NamedTuple):
    """Minutes of a stage that have the same traffic."""

    traffic: Traffic
    period: int
    minutes: int


class Timetable:
    """Phases that restrict alike are one *effect*. A piece's minutes at work are its *times*."""

    def __init__(self, works: Sequence[StagedWork], week: Week, limits: Limits) -> None:
        self.week, self._limits, self._pieces = week, limits, pieces_of(works)
        self.effects: list[Work] = []
        self.excused = 0  # the set of the effects of jobs that are excused from rules
        self._effect: dict[object, int] = {}
        for job in (job for work in works for job in work.jobs):
            for phase in job.every_phase:
                if (phase.restrictions, job.excused) not in self._effect:
                    if job.excused:
                        self.excused |= 1 << len(self.effects)
                    self._effect[phase.restrictions, job.excused] = len(self.effects)
                    self.effects.append(phase)
        self._times: list[int] = []  # each a set of minutes
        self._number: dict[int, int] = {}  # of each in `_times`
        self._parts: dict[int, list[tuple[int, int]]] = {}
        self._splits: dict[tuple[tuple[int, ...], Traffic], list[Share]] = {}

    def parts(self, piece: int) -> list[tuple[int, int]]:
        """For each of its phases that is at work: its effect, and the number of its times."""
        if piece not in self._parts:
            own, self._parts[piece] = self._pieces[piece], []
            for phase, minutes in own.parts:
                if not minutes:
                    continue
                if minutes not in self._number:
                    self._number[minutes] = len(self._times)
                    self._times.append(minutes)
                effect = self._effect[phase.restrictions, own.excused]
                self._parts[piece].append((effect, self._number[minutes]))
        return self._parts[piece]

    def shares(self, key: StageKey) -> Iterator[Share]:
        """They cover all the stage's hours that have traffic."""
        effects_at: dict[int, int] = {}  # by times
        for piece in members(key[0]):
            for effect, times in self.parts(piece):
                effects_at[times] = effects_at.get(times, 0) | 1 << effect
        asked = tuple(effects_at), key[1]
        if asked not in self._splits:
            if len(self._splits) >= _MOST_SPLITS:
                self._splits.clear()
            self._splits[asked] = list(self._split(*asked))
        for (_, traffic), weight, period, at_work in self._splits[asked]:
            effects = 0
            for times, own in effects_at.items():
                if at_work >> times & 1:
                    effects |= own
            yield Share((effects, traffic), weight, period, at_work)

    def pieces_with(self, effects: int, share: Share, pieces: int) -> int:
        """For each of these effects, one of the pieces that has it in the share's hours."""
        by_effect = {
            effect: piece
            for piece in members(pieces)
            for effect, times in self.parts(piece)
            if share.times >> times & 1
        }
        return set_of(by_effect[effect] for effect in members(effects))

    def layers(self) -> list[Layer]:
        """One for each demand of the week, the heaviest first."""
        demands = {(p.demand_factor, p.matrix) for p in self.week.periods if p.demand_factor}
        return [Layer(*demand) for demand in sorted(demands, reverse=True)]

    def day_factors(self, stage: Traffic) -> list[float]:
        if stage.stage:
            return day_factors(self._limits, stage.stage)
        return [stage.factor] * self._limits.stage_days

    def overlaps(self, pieces: Sequence[int], weekday: int) -> Overlaps:
        """Among the pieces of the usual stages that begin on this weekday."""
        parts = [(place, *part) for place, piece in enumerate(pieces) for part in self.parts(piece)]
        owner, effect, numbers = np.array(parts, dtype=np.int32).reshape(-1, 3).T
        distinct, times = np.unique(numbers, return_inverse=True)
        demands = list(self._demands(Traffic(weekday=weekday)))
        layers = self.layers()
        shared = np.zeros((len(layers), len(distinct), len(distinct)))
        for place, layer in enumerate(layers):
            minutes = sum(each.minutes for each in demands if each.traffic == layer.traffic(1.0))
            within = [self._times[number] & minutes for number in distinct.tolist()]
            for row, one in enumerate(within):
                shared[place, row] = [(one & other).bit_count() for other in within]
        return Overlaps(owner, effect, times.astype(np.int32), shared / 60 / self.week.demand_hours)

    def _demands(self, stage: Traffic) -> Iterator[_Demand]:
        days: dict[float, int] = {}  # by factor: the minutes of its days
        for day, factor in enumerate(self.day_factors(stage)):
            days[factor] = days.get(factor, 0) | between(day * DAY, (day + 1) * DAY)
        weekday = (self._limits.weekday(1) + stage.weekday) % 7
        for place, period in enumerate(self.week.periods):
            if not period.demand_factor:
                continue
            minutes = over_days(period.minutes, weekday, self._limits.stage_days)
            for factor, own in days.items():
                traffic = Traffic(period.demand_factor * factor, matrix=period.matrix)
                yield _Demand(traffic, place, minutes & own)

    def _split(self, numbers: tuple[int, ...], stage: Traffic) -> Iterator[Share]:
        """The shares of a stage that has these times, without their effects."""
        changes = []  # minutes that the clocks skip or repeat, with how many more times they count
        if stage.stage:
            opening, closing = self._limits.span(stage.stage, stage.stage)
            for begins, ends, times in changes_between(self._limits.time_zone, opening, closing):
                changes.append((between(begins - opening, ends - opening), times - 1))
        for traffic, period, all_minutes in self._demands(stage):
            parts = {0: all_minutes}  # by the set of the times that are at work in them
            for number in numbers:
                working, before, parts = self._times[number], parts, {}
                for at_work, minutes in before.items():
                    if minutes & ~working:
                        parts[at_work] = minutes & ~working
                    if minutes & working:
                        parts[at_work | 1 << number] = minutes & working
            for at_work, minutes in parts.items():
                count = minutes.bit_count()
                count += sum(more * (minutes & changed).bit_count() for changed, more in changes)
                if count:
                    yield Share((0, traffic), count / 60 / self.week.demand_hours, period, at_work)
