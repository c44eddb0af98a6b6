"""Random programmes with periods, hours and options, and a brute force that goes hour by hour."""

import math
import random
from dataclasses import dataclass, field, replace
from datetime import time, timedelta
from functools import cached_property

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.costing.timetable import Timetable
from roadmaint.costing.week import WeekCosts
from roadmaint.equilibrium.solver import Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.model.network import Period, Week
from roadmaint.model.works import combine
from roadmaint.scheduling.programme import Programme, Rates
from roadmaint.timing.staging import on_stages
from support.bookings import DAY, Booked
from support.networks import grid, work
from support.programmes import MONDAY

HOUR = timedelta(hours=1)
DAYS = {
    None: range(7),
    "Mon-Sun": range(7),
    "Mon-Fri": range(5),
    "Sat-Sun": (5, 6),
    "Wed, Sun": (2, 6),
}
PERIODS = (
    Period("am", "Mon-Fri", "07:00-10:00", 1.0),
    Period("pm", "Mon-Fri", "15:00-19:00", 0.9, 1),
    Period("weekend", "Sat-Sun", "09:00-19:00", 0.6),
    Period("night", "Mon-Sun", "21:00-06:00", 0.2),
)


def holds(days, hours, moment):
    first, last = (int(clock[:2]) for clock in (hours or "00:00-24:00").split("-"))
    if first < last:
        return moment.weekday() in DAYS[days] and first <= moment.hour < last
    tonight = moment.hour >= first and moment.weekday() in DAYS[days]
    return tonight or (moment.hour < last and (moment - DAY).weekday() in DAYS[days])


@dataclass
class Weekly(Booked):
    network: object = None
    worth: float | None = None  # of a unit of delay, where money is the objective
    solved: dict = field(default_factory=dict)

    def programme(self):
        move = self.limits.move_cost or 0
        if self.worth is None:
            return Programme.of(self.works, self.limits, "delay", Rates(move=move))
        return Programme.of(
            self.works, self.limits, "money", Rates(self.worth, move * self.worth, 1)
        )

    def costs(self):
        timetable = Timetable(on_stages(self.works, self.limits), self.network.week, self.limits)
        solver = StageSolver(self.network, timetable.effects, Settings(1e-12))
        return WeekCosts(EquilibriumCosts(solver, workers=Threads(solver, 1)), timetable)

    def at_work(self, way, start):
        if (way, start) not in self.solved:
            begins, ends = self.moments(way, start)
            hours = (begins + step * HOUR for step in range((ends - begins) // HOUR))
            found = {at for at in hours if holds(way.working_days, way.working_hours, at)}
            self.solved[way, start] = found
        return self.solved[way, start]

    def places(self, one):
        home = self.home(one)
        for way, start in super().places(one):
            hours = [len(self.at_work(way, start + step)) for step in range(7)]
            needed = (home is not None and len(self.at_work(way, home))) or max(hours)
            if hours[0] >= needed or (start, way) == (home, one.jobs[0]):
                yield way, start

    @cached_property
    def solvers(self):
        return [Solver(Subgraph(self.network.under(matrix))) for matrix in (0, 1)]

    def equilibrium(self, restrictions, factor, matrix):
        if (key := (restrictions, factor, matrix)) not in self.solved:
            try:
                solution = self.solvers[matrix].solve(restrictions, gap=1e-12, demand_factor=factor)
                self.solved[key] = solution.total_cost
            except StrandedError:
                self.solved[key] = math.inf
        return self.solved[key]

    def stage_delay(self, stage, places):
        total, busy = 0.0, [(way, self.at_work(way, start)) for way, start in places]
        for step in range(24 * self.limits.stage_days):
            now = self.opening(stage) + step * HOUR
            for period in (p for p in PERIODS if holds(p.days, p.hours, now)):
                demand = period.demand_factor * self.limits.at(stage).demand_factor, period.matrix
                shut = combine(r for way, hours in busy if now in hours for r in way.restrictions)
                total += self.equilibrium(shut, *demand) - self.equilibrium((), *demand)
        return total / self.network.week.demand_hours

    def delay(self, schedule):
        total = 0.0
        for stage in range(1, self.limits.stages + 1):
            key = stage, tuple(place for place in schedule.values() if stage in self.span(*place))
            if key not in self.solved:
                self.solved[key] = self.stage_delay(*key)
            total += self.solved[key]
        return total

    def value(self, schedule):
        delay = super().value(schedule)
        money = sum(way.cost for way, _ in schedule.values())
        return delay if self.worth is None else self.worth * delay + money


def random_way(rng, name, links, limits, start):
    days, hours = rng.choice(
        [(None, None), ("Mon-Fri", "20:00-05:00"), ("Sat-Sun", None), ("Wed, Sun", "08:00-17:00")]
    )
    way = work(
        name,
        *rng.sample(links, rng.randint(1, 2)),
        capacity_factor=rng.choice([0, 0, 0.4]),
        duration=rng.randint(1, 2),
        cost=rng.choice([0, 300, 900]),
        working_days=days,
        working_hours=hours,
        start=start,
    )
    if start is None:
        return way
    end = start + rng.randint(1, limits.stage_days + 1) * DAY
    clocks = rng.choice([(None, None), (time(20), time(5)), (time(8), None)])
    return replace(way, end=end, start_time=clocks[0], end_time=clocks[1])


def random_weekly(seed):
    rng = random.Random(seed)
    network = grid(seed % 5, pairs=8)
    other = grid(seed % 5 + 1, pairs=5).demand
    network = replace(network, week=Week(PERIODS, (("pm", other),), rng.choice([1, 1, 2])))
    days = rng.choice([7, 7, 1, 1, 3])
    limits = Limits(
        rng.choice([1, 2, 3]),
        rng.randint(3, 4) if days == 7 else rng.randint(5, 8),
        calendar={2: CalendarRow(0.8)} if rng.random() < 0.3 else {},
        start=MONDAY + rng.choice([0, 0, 3]) * DAY,
        stage_days=days,
        max_moves=rng.choice([None, None, 1]),
        by_hour=True,
    )
    works, links = [], rng.choice([[0, 2, 9], [0, 4, 9, 15, 20]])  # 0 and 2 are a corner's ways out
    for name in "ABC":
        day = limits.start + rng.randrange(days * (limits.stages - 2)) * DAY
        start = rng.choice([None, day])
        ways = [random_way(rng, name, links, limits, start) for _ in range(rng.choice([1, 2, 2]))]
        if len(ways) > 1:
            shared = {"start_time": ways[0].start_time}
            ways = [replace(way, option=f"o{at}", **shared) for at, way in enumerate(ways)]
        works.append(replace(ways[0], options=tuple(ways) if len(ways) > 1 else ()))
    case = Weekly(works, limits, None, network, rng.choice([None, 0.05]))
    return random_weekly(seed + 1000) if case.held else case
