"""Stage costs as sums over their hours, each of which is one equilibrium."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.interface import Basis
from roadmaint.costing.timetable import Share, Timetable
from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.costed import Effects
from roadmaint.model.plan import PeriodDelay
from roadmaint.model.sets import USUAL, StageKey, Traffic


class WeekCosts:
    """See `StageCosts`. The sets of `hourly` are of the timetable's effects."""

    listed: Collection[int] | None = None
    floors_hold_for_supersets = False

    def __init__(self, hourly: EquilibriumCosts, timetable: Timetable) -> None:
        self.hourly, self._timetable = hourly, timetable
        self.known: dict[StageKey, float] = {}
        self.stranded: dict[StageKey, float] = {}
        self.precision = hourly.precision
        self._layers = timetable.layers()

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        for share in self._timetable.shares((works, traffic)):
            if culprit := self.hourly.obstacle(*share.key):
                return self._timetable.pieces_with(culprit, share, works)
        return 0

    def cut_off(self, key: StageKey) -> str:
        """In the hours that lose most trips."""
        return self.hourly.cut_off(self._most_lost(key).key)

    def blame(self, key: StageKey) -> int:
        share = self._most_lost(key)
        return self._timetable.pieces_with(self.hourly.blame(share.key), share, key[0])

    def cost(
        self, keys: Iterable[StageKey], *, deadline: Deadline | None = None, task: str = ""
    ) -> bool:
        missing = [key for key in dict.fromkeys(keys) if key not in self.known]
        self.hourly.cost(self._parts(missing), deadline=deadline, task=task)
        return not self._add_up(missing)

    def split(self, key: StageKey) -> Floats:
        shares = self._timetable.shares(key)
        return sum((s.weight * self.hourly.split(s.key) for s in shares), np.zeros(1))

    @property
    def missed_gap(self) -> float:
        return self.hourly.missed_gap

    def screen(self, error: float) -> None:
        busiest = max((cost for key, cost in self.known.items() if not key[0]), default=0.0)
        hour = max((cost for key, cost in self.hourly.known.items() if not key[0]), default=0.0)
        self.hourly.screen(error * hour / (busiest or 1))
        if not error:
            keys, self.known = list(self.known), {}
            self._add_up(keys)

    def cost_remaining_trips(self, keys: Iterable[StageKey]) -> None:
        keys = list(keys)
        self.hourly.cost_remaining_trips(p for p in self._parts(keys) if self.hourly.obstacle(*p))
        self.cost(keys)

    def unsolved(self, keys: Iterable[StageKey]) -> list[StageKey]:
        missing = [key for key in dict.fromkeys(keys) if key not in self.known]
        self.hourly.unsolved(self._parts(missing))
        return self._add_up(missing)

    def time(self, key: StageKey) -> None:
        for part in self._parts([key]):
            self.hourly.time(part)

    def seconds_for(self, sets: int) -> float:
        return self.hourly.seconds_for(sets * len(self._layers))

    def seconds_to_cost(self, keys: Iterable[StageKey]) -> float:
        return self.hourly.seconds_to_cost(self._parts(keys))

    def floors(self, keys: Iterable[StageKey], *, deadline: Deadline) -> Mapping[StageKey, float]:
        return {}

    def basis(self, pieces: Sequence[Sequence[int]]) -> Basis:
        table = self._timetable
        overlaps = [table.overlaps(own, weekday) for weekday, own in enumerate(pieces)]
        return Basis(self.hourly, len(table.effects), self._layers, overlaps, table.day_factors)

    def by_period(self, key: StageKey) -> tuple[PeriodDelay, ...]:
        """Of a stage that is costed, like the open network."""
        week, sums = self._timetable.week, dict[str, tuple[float, float]]()
        for share in self._timetable.shares(key):
            hours, delay = sums.get(name := week.periods[share.period].name, (0.0, 0.0))
            sums[name] = hours + share.weight * week.demand_hours, delay + self._delay(share)
        return tuple(PeriodDelay(name, round(h, 6), delay) for name, (h, delay) in sums.items())

    def traced_period(self, key: StageKey) -> str | None:
        worst = self._worst(key)
        return worst and self._timetable.week.periods[worst.period].name

    def effects(self, keys: Iterable[StageKey]) -> dict[StageKey, Effects]:
        """Of each stage's hours with most delay: flows for one of them, and trips for all."""
        worst = {key: share for key in keys if (share := self._worst(key))}
        found = self.hourly.effects(share.key for share in worst.values())
        return {
            key: felt._replace(trips=tuple(trips * share.weight for trips in felt.trips))
            for key, share in worst.items()
            if (felt := found.get(share.key))
        }

    def _most_lost(self, key: StageKey) -> Share:
        def loss(share: Share) -> tuple[bool, float]:
            lost = self.hourly.stranded.get(share.key, 0.0) / share.key[1].factor
            return bool(self.hourly.obstacle(*share.key)), lost

        return max(self._timetable.shares(key), key=loss)

    def _parts(self, keys: Iterable[StageKey]) -> list[StageKey]:
        return list({share.key: None for key in keys for share in self._timetable.shares(key)})

    def _add_up(self, keys: list[StageKey]) -> list[StageKey]:
        """Returns those that still lack an hour."""
        known, stranded, lacking = self.hourly.known, self.hourly.stranded, []
        for key in keys:
            shares = list(self._timetable.shares(key))
            costs = [share.weight * known.get(share.key, math.nan) for share in shares]
            if math.inf in costs or not math.isnan(sum(costs)):
                self.known[key] = math.inf if math.inf in costs else math.fsum(costs)
                if stranded and (lost := sum(s.weight * stranded.get(s.key, 0) for s in shares)):
                    self.stranded[key] = lost
            else:
                lacking.append(key)
        return lacking

    def _delay(self, share: Share) -> float:
        split = self.hourly.split
        return share.weight * float((split(share.key) - split((0, share.key[1]))).sum())

    def _worst(self, key: StageKey) -> Share | None:
        busy = (share for share in self._timetable.shares(key) if share.times)
        return max(busy, key=lambda share: abs(self._delay(share)), default=None)
