"""Works on their stages, with their costs. All of it is in memory.

A process may pull a network once, start one run on it, and ask it about many schedules.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

import numpy as np

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.table import TableCosts
from roadmaint.costing.timetable import Timetable
from roadmaint.costing.week import WeekCosts
from roadmaint.deadline import WALL, Clock
from roadmaint.engine.costs import equilibrium_costs, values_of_time
from roadmaint.engine.limits import reading, remarks
from roadmaint.errors import InputError
from roadmaint.loaders import load_costs
from roadmaint.loaders.programme.builder import never_costed
from roadmaint.model.arrays import Floats
from roadmaint.model.limits import Limits
from roadmaint.model.network import HOURS_PER_UNIT, VehicleClass
from roadmaint.model.sets import StageKey, set_of
from roadmaint.model.works import Work
from roadmaint.options.planning import ProgrammeCall
from roadmaint.scheduling.checker import Checker, Verdict
from roadmaint.scheduling.programme import Programme, Rates, Starts
from roadmaint.store import Store, StoredNetwork
from roadmaint.timing.staging import StagedWork, on_stages, pieces_of
from roadmaint.wording import counted


@dataclass(frozen=True)
class Run:
    """Made by `running`."""

    stored: StoredNetwork
    call: ProgrammeCall
    works: Sequence[Work]  # as given, with their bookings
    limits: Limits
    staged: tuple[StagedWork, ...]
    checker: Checker
    costs: EquilibriumCosts | WeekCosts | TableCosts

    @property
    def equilibria(self) -> EquilibriumCosts | None:
        costs = self.costs.hourly if isinstance(self.costs, WeekCosts) else self.costs
        return costs if isinstance(costs, EquilibriumCosts) else None

    def programme(self, limits: Limits | None = None) -> Programme:
        hours = HOURS_PER_UNIT[self.stored.network.time_unit]
        rates = Rates(move=(self.limits.move_cost or 0) / hours)
        if self.call.objective == "money":
            worth = hours * (self.call.value_of_time or 0)
            rates = Rates(worth, rates.move * worth, 1.0)
        return Programme.of(
            self.staged, limits or self.limits, self.call.objective or "delay", rates
        )

    def check(self, programme: Programme, starts: Starts) -> Verdict:
        checker = self.checker
        if programme.limits is not self.limits:
            checker = Checker(self.works, programme.limits)
        jobs = [(programme.jobs[job], start) for job, start in programme.chosen(starts)]
        return checker.check({job.id: s for job, s in jobs}, {j.id: j.option for j, _ in jobs})

    def totals(self, keys: Sequence[StageKey]) -> tuple[float, float]:
        """The cost and the delay of some stages."""
        cost = {k: float(self.costs.split(k).sum()) for key in keys for k in (key, (0, key[1]))}
        return sum(cost[key] for key in keys), sum(cost[k] - cost[0, k[1]] for k in keys)

    @property
    def classes(self) -> tuple[VehicleClass, ...]:
        return self.stored.network.classes if self.equilibria else ()

    def class_delays(self, keys: Sequence[StageKey]) -> tuple[float, ...]:
        if not self.classes:
            return ()
        delays, split = np.zeros(len(self.classes)), self.costs.split
        for key in keys:
            delays += split(key) - split((0, key[1]))
        return tuple(delays.tolist())

    def worth(self, cost: Floats) -> float | None:
        """In money, of a cost by class."""
        if self.call.value_of_time is None:
            return None
        hours = HOURS_PER_UNIT[self.stored.network.time_unit]
        return hours * float(cost @ values_of_time(self.classes, self.call.value_of_time))


@contextmanager
def running(
    stored: StoredNetwork,
    call: ProgrammeCall,
    works: Sequence[Work],
    limits: Limits,
    *,
    store: Store | None = None,
    clock: Clock = WALL,
    first_days: Mapping[str, date] | None = None,
) -> Iterator[Run]:
    """With a `store`, it shares the solved sets that are kept there. Without, it writes nothing.

    See `on_stages` for `first_days`.
    """
    week = stored.network.week
    for job in (job for work in works for job in work.jobs):
        if fault := never_costed(job, week):
            raise InputError(f"Work {job.id}: {fault}.")
    staged = on_stages(works, limits, first_days)
    if not staged:
        raise InputError(
            f"The {counted(len(works), 'work')} are all booked outside the plan's stages. "
            "Check --start and --stages."
        )
    known = stored, call, works, limits, staged, Checker(works, limits, first_days)
    pieces = pieces_of(staged)
    if call.costs:
        if week.periods or any(work.options for work in works):
            raise InputError(
                "--costs has one cost for each set of works, so it can't go with options or "
                "periods. Leave it out, or load the works and network without them."
            )
        with remarks(call.progress) as notes:
            table = load_costs(call.costs, works, options=reading(call), notes=notes)
        yield Run(*known, TableCosts([piece.job for piece in pieces], table))
        return
    timetable = Timetable(staged, week, limits) if week.periods else None
    if timetable:
        members, excused = timetable.effects, timetable.excused
    else:
        members = [piece.as_work() for piece in pieces]
        excused = set_of(place for place, piece in enumerate(pieces) if piece.excused)
    worth = None
    if call.objective == "money" and (usual := call.value_of_time):
        worth = values_of_time(stored.network.classes, usual) / usual
    with equilibrium_costs(
        store,
        stored,
        members,
        call,
        workers=call.workers,
        scheduler=call.scheduler,
        clock=clock,
        worth=None if worth is None or (worth == 1).all() else worth,
        held=excused,
    ) as costs:
        yield Run(*known, WeekCosts(costs, timetable) if timetable else costs)
