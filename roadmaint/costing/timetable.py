"""Splitting a stage's hours into equilibria: by their period, and by the works at work in them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from roadmaint.costing.interface import Layer
from roadmaint.model.limits import Limits
from roadmaint.model.network import Week
from roadmaint.model.sets import StageKey, Traffic, members, set_of
from roadmaint.model.staging import Piece, StagedWork
from roadmaint.model.week import over_days


class Share(NamedTuple):
    """Hours of a stage that are one equilibrium."""

    key: StageKey  # its set is of effects
    weight: float  # how many times that equilibrium counts
    period: int  # position in the week's
    pieces: int  # those at work


class Timetable:
    """Pieces that restrict alike are one *effect*, and those with the same hours one *shift*."""

    def __init__(self, pieces: Sequence[Piece], week: Week, limits: Limits) -> None:
        self.week = week
        days = [(limits.weekday(1) + kind) % 7 for kind in range(limits.kinds)]
        effects: dict[object, tuple[int, StagedWork]] = {}
        shifts: dict[tuple[int, ...], int] = {}
        self.effect, self.shift = list[int](), list[int]()  # by piece
        for piece in pieces:
            alike = piece.work.restrictions, bool(piece.work.held)
            self.effect.append(effects.setdefault(alike, (len(effects), piece.work))[0])
            minutes = tuple(piece.minutes(day, limits.stage_days) for day in days)
            self.shift.append(shifts.setdefault(minutes, len(shifts)))
        self.effects = [work for _, work in effects.values()]
        self._shifts = list(shifts)  # each by kind of stage
        self._periods = [
            [over_days(period.minutes, day, limits.stage_days) for period in week.periods]
            for day in days
        ]
        self._splits: dict[tuple[tuple[int, ...], Traffic], list[Share]] = {}

    def shares(self, key: StageKey) -> Iterator[Share]:
        """They cover all the stage's hours that have traffic."""
        groups: dict[int, tuple[int, int]] = {}  # by shift: its pieces and effects
        for piece in members(key[0]):
            pieces, effects = groups.get(self.shift[piece], (0, 0))
            groups[self.shift[piece]] = pieces | 1 << piece, effects | 1 << self.effect[piece]
        shifts = tuple(groups)
        if (shifts, key[1]) not in self._splits:
            self._splits[shifts, key[1]] = list(self._split(shifts, key[1]))
        for (_, traffic), weight, period, at_work in self._splits[shifts, key[1]]:
            pieces = effects = 0
            for place, group in enumerate(groups.values()):
                if at_work >> place & 1:
                    pieces, effects = pieces | group[0], effects | group[1]
            yield Share((effects, traffic), weight, period, pieces)

    def layers(self) -> list[Layer]:
        """One for each demand, the heaviest first."""
        demands = {(p.demand_factor, p.matrix) for p in self.week.periods if p.demand_factor}
        layers = []
        for factor, matrix in sorted(demands, reverse=True):
            own = set_of(
                place
                for place, period in enumerate(self.week.periods)
                if (period.demand_factor, period.matrix) == (factor, matrix)
            )
            shared = []
            for kind, periods in enumerate(self._periods):
                minutes = sum(periods[place] for place in members(own))
                within = [shift[kind] & minutes for shift in self._shifts]
                shared.append([[(a & b).bit_count() for a in within] for b in within])
            layers.append(Layer(factor, matrix, np.array(shared) / 60 / self.week.demand_hours))
        return layers

    def _split(self, shifts: tuple[int, ...], stage: Traffic) -> Iterator[Share]:
        """In place of pieces, these shares have the places in `shifts` of those at work."""
        for place, period in enumerate(self.week.periods):
            parts = {0: self._periods[stage.kind][place] * (period.demand_factor > 0)}
            for bit, shift in enumerate(shifts):
                working = self._shifts[shift][stage.kind]
                parts = {
                    at_work | on << bit: part
                    for at_work, minutes in parts.items()
                    for on, part in enumerate((minutes & ~working, minutes & working))
                    if part
                }
            traffic = Traffic(period.demand_factor * stage.factor, matrix=period.matrix)
            for at_work, minutes in parts.items():
                if minutes:
                    weight = minutes.bit_count() / 60 / self.week.demand_hours
                    yield Share((0, traffic), weight, place, at_work)
