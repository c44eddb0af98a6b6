"""One command's work on one network: its works on their stages, and their costs."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.table import TableCosts
from roadmaint.costing.timetable import Timetable
from roadmaint.costing.week import WeekCosts
from roadmaint.deadline import WALL, Clock
from roadmaint.engine.connection import open_store
from roadmaint.engine.costs import equilibrium_costs, require_works
from roadmaint.engine.limits import limits_of, reading, remarks
from roadmaint.engine.replanning import Call, inheriting, limits_in, moves_not_taken, rebooked
from roadmaint.errors import InputError
from roadmaint.loaders import load_costs
from roadmaint.loaders.programme.ways import never_costed
from roadmaint.model.arrays import Floats
from roadmaint.model.limits import Limits
from roadmaint.model.network import HOURS_PER_UNIT, VehicleClass
from roadmaint.model.plan import Plan
from roadmaint.model.sets import StageKey, set_of
from roadmaint.model.staging import StagedWork, on_stages, pieces_of
from roadmaint.model.works import Work
from roadmaint.options.planning import ProgrammeCall
from roadmaint.scheduling.checker import Verdict, check
from roadmaint.scheduling.programme import Programme, Rates, Starts
from roadmaint.store import Store, StoredNetwork
from roadmaint.wording import counted


@dataclass(frozen=True)
class Setting(Generic[Call]):
    """What a call finds in the store. The call holds what it takes from an earlier plan."""

    store: Store
    stored: StoredNetwork
    call: Call
    earlier: Plan | None
    began: float

    def problem(self, usual: Limits | None = None) -> tuple[Sequence[Work], Limits]:
        """The works with their bookings, and the limits."""
        works, earlier = self.stored.works, self.earlier
        usual = limits_in(earlier, self.call.progress) if earlier else usual
        limits = limits_of(self.call, works, usual, by_hour=bool(self.stored.network.week.periods))
        if earlier and (reminder := moves_not_taken(works, earlier)):
            self.call.progress.note(reminder)
        return rebooked(works, earlier, limits) if earlier else works, limits


@dataclass(frozen=True)
class Run:
    """Made by `running`."""

    store: Store
    stored: StoredNetwork
    call: ProgrammeCall
    began: float
    works: Sequence[Work]  # as given, with their bookings
    limits: Limits
    staged: tuple[StagedWork, ...]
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
        jobs = [(programme.jobs[job], start) for job, start in programme.chosen(starts)]
        options: Mapping[str, str] = {job.id: job.option for job, _ in jobs}
        return check(self.works, programme.limits, {job.id: s for job, s in jobs}, options)

    def totals(self, keys: Sequence[StageKey]) -> tuple[float, float]:
        """The cost and the delay of some stages."""
        cost = {k: float(self.costs.split(k).sum()) for key in keys for k in (key, (0, key[1]))}
        return sum(cost[key] for key in keys), sum(cost[k] - cost[0, k[1]] for k in keys)

    @property
    def classes(self) -> tuple[VehicleClass, ...]:
        return self.stored.network.classes if self.equilibria else ()

    def class_delays(self, keys: Sequence[StageKey]) -> tuple[float, ...]:
        delays, split = np.zeros(len(self.classes)), self.costs.split
        for key in keys if self.classes else ():
            delays += split(key) - split((0, key[1]))
        return tuple(delays.tolist())

    def worth(self, cost: Floats) -> float | None:
        """In money, of a cost by class."""
        if self.call.value_of_time is None:
            return None
        hours = HOURS_PER_UNIT[self.stored.network.time_unit]
        return hours * float(cost @ _values(self.classes, self.call.value_of_time))


@contextmanager
def opened(call: Call) -> Iterator[Setting[Call]]:
    """Pull the network, having made sure that the plan's name is free."""
    began = time.monotonic()
    with open_store(call.progress) as store:
        if call.name is not None:
            store.check_plan_name(call.name, replace=call.replace)
        earlier = None if call.from_plan is None else store.read_plan(call.from_plan)
        call = inheriting(call, earlier) if earlier else call
        stored = store.pull(call.network)
        classes, demand = stored.network.classes, stored.network.demand
        if call.value_of_time is None and {c.value_of_time is None for c in classes} == {False}:
            mean = np.average(
                _values(classes, 0), weights=demand.by_class(demand.trips, len(classes))
            )
            call = replace(call, value_of_time=float(mean))
        if call.objective == "money" and not call.value_of_time:
            raise InputError(
                "--objective money needs --value-of-time, the money for a vehicle-hour, above 0. "
                "The US Department of Transportation's was $17.80 for a person-hour in 2022."
            )
        require_works(stored)
        yield Setting(store, stored, call, earlier, began)


@contextmanager
def running(
    setting: Setting[Call], works: Sequence[Work], limits: Limits, clock: Clock = WALL
) -> Iterator[Run]:
    store, stored, call = setting.store, setting.stored, setting.call
    staged = on_stages(works, limits)
    if not staged:
        raise InputError(
            f"The {counted(len(works), 'work')} are all booked outside the plan's stages. "
            "Check --start and --stages."
        )
    known = store, stored, call, setting.began, works, limits, staged
    week = stored.network.week
    for way in (way for work in works for way in work.jobs):
        if fault := never_costed(way, week):
            raise InputError(f"Work {way.id}: {fault}.")
    if call.costs:
        if week.periods or any(work.options for work in works):
            raise InputError(
                "--costs has one cost for each set of works, so it can't go with options or "
                "periods. Leave it out, or load the works and network without them."
            )
        with remarks(call.progress) as notes:
            table = load_costs(call.costs, works, options=reading(call), notes=notes)
        yield Run(*known, TableCosts(staged, table))
        return
    pieces = pieces_of(staged)
    timetable = Timetable(pieces, week, limits) if week.periods else None
    members = timetable.effects if timetable else [piece.work for piece in pieces]
    worth = None
    if call.objective == "money" and (usual := call.value_of_time):
        worth = _values(stored.network.classes, usual) / usual
    with equilibrium_costs(
        store,
        stored,
        members,
        call,
        workers=call.workers,
        scheduler=call.scheduler,
        clock=clock,
        worth=None if worth is None or (worth == 1).all() else worth,
        held=set_of(place for place, work in enumerate(members) if work.held),
    ) as costs:
        yield Run(*known, WeekCosts(costs, timetable) if timetable else costs)


def _values(classes: Sequence[VehicleClass], usual: float) -> Floats:
    own = [usual if each.value_of_time is None else each.value_of_time for each in classes]
    return np.array(own or [usual], dtype=np.float64)
