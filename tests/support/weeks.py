"""Random programmes with periods, hours, options and phases, costed hour by hour."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import cached_property

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.costing.timetable import Timetable
from roadmaint.costing.week import WeekCosts
from roadmaint.equilibrium.solver import Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.calendar import with_calendar
from roadmaint.model.limits import CalendarEntry, CalendarRow, Limits
from roadmaint.model.network import Period, Week
from roadmaint.model.works import combine
from roadmaint.scheduling.programme import Programme, Rates
from support.bookings import Booked, random_embargo
from support.hours import BY_DAY, DAY, shift_of
from support.networks import grid, work

ZONE = "Europe/London"
CLOCKS_CHANGE = date(2027, 3, 28), date(2027, 10, 31)
PERIODS = (
    Period("am", "Mon-Fri", "07:00-10:00", 1.0),
    Period("pm", "Mon-Fri", "15:00-19:00", 0.9, 1),
    Period("weekend", "Sat-Sun", "09:00-19:00", 0.6),
    Period("night", "Mon-Sun", "21:00-06:00", 0.5),
)
HOURS = (
    (None, None),
    (None, None),
    ("Mon-Fri", "20:00-05:00"),
    (None, "22:00-04:00"),
    ("Sat-Sun", None),
    ("Wed, Sun", "08:00-17:00"),
    (None, BY_DAY),
)


@dataclass
class Weekly(Booked):
    network: object = None
    worth: float | None = None  # of a unit of delay, where money is the objective
    solved: dict = field(default_factory=dict)

    def programme(self):
        move = self.limits.move_cost or 0
        if self.worth is None:
            return Programme.of(self.staged, self.limits, "delay", Rates(move=move))
        rates = Rates(self.worth, move * self.worth, 1)
        return Programme.of(self.staged, self.limits, "money", rates)

    def costs(self):
        timetable = Timetable(self.staged, self.network.week, self.limits)
        solver = StageSolver(self.network, timetable.effects, Settings(1e-12))
        hourly = EquilibriumCosts(solver, workers=Threads(solver, 1), held=timetable.excused)
        return WeekCosts(hourly, timetable)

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

    def demand(self, hour):
        """Its factor and its matrix, or None if it has no traffic or lies outside the plan."""
        if hour not in self.solved:
            entries = (e for e in self.limits.entries if e.first <= hour.date() <= e.last)
            factor = math.prod(entry.row.demand_factor or 1 for entry in entries)
            inside = self.within([self.walker.stage(hour)])
            periods = (p for p in PERIODS if inside and shift_of(p.days, p.hours, hour))
            self.solved[hour] = next(((p.demand_factor * factor, p.matrix) for p in periods), None)
        return self.solved[hour]

    def at_work(self, places):
        """By hour and its fold: the phases at work."""
        found = {}
        for phase in (phase for place in places for phase in self.laid(*place)):
            for hour in phase.hours:
                found.setdefault((hour, hour.fold), []).append(phase.phase.restrictions)
        return found

    def delay(self, schedule):
        at_work = self.at_work(schedule.values())
        hours = Counter((self.demand(hour), *own) for (hour, _), own in at_work.items())
        total = 0.0
        for (demand, *own), count in hours.items():
            if demand:
                shut = combine(each for restrictions in own for each in restrictions)
                total += count * (self.equilibrium(shut, *demand) - self.equilibrium((), *demand))
        return total / self.network.week.demand_hours

    def value(self, schedule):
        delay = super().value(schedule)
        money = sum(job.cost for job, _ in schedule.values())
        return delay if self.worth is None else self.worth * delay + money

    @property
    def bookings(self):
        return {one.id: (one.jobs[0], self.booked_stage(one)) for one in self.inside if one.start}

    @cached_property
    def held_works_cut_trips_off(self):
        held = {name: place for name, place in self.bookings.items() if name in self.held}
        return self.delay(held) == math.inf

    @cached_property
    def is_ambiguous(self):
        """The product does not tell the repeated hour's two halves apart, which moves a phase."""
        laid = (self.laid(*place) for one in self.inside for place in self.places(one))
        ends = (phase.hours[-1] for phases in laid for phase in phases[:-1])
        return any(end.date() in CLOCKS_CHANGE and end.hour < 3 for end in ends)


def random_phase(rng, name, links, start, days, *, in_stages=True):
    """`days` is about how long it may take."""
    working_days, working_hours = rng.choice(HOURS)
    phase = work(
        name,
        *rng.sample(links, rng.randint(1, 2)),
        capacity_factor=rng.choice([0, 0, 0.4]),
        working_days=working_days,
        working_hours=working_hours,
        start=start,
    )
    unit = rng.choice(["end", "end", "shifts", "days", "hours", "stages" if in_stages else "days"])
    if unit == "end" and start:
        end = start + rng.randint(0, days) * DAY
        working = (shift_of(working_days, working_hours, h) for h in _noon_and_night(start, end))
        if any(working):
            return replace(phase, end=end)
    if unit == "stages":
        return replace(phase, duration=rng.randint(1, 2))
    if unit == "hours":
        return replace(phase, hours=rng.choice([5, 12, 30]))
    if unit == "days" and not working_days:
        return replace(phase, duration_days=rng.randint(1, days))
    return replace(phase, shifts=rng.randint(1, 3))


def _noon_and_night(first, last):
    days = (first + step * DAY for step in range((last - first).days + 1))
    return [datetime.combine(day, time(hour)) for day in days for hour in (11, 23)]


def random_job(rng, name, links, start, days, *, in_stages=True):
    job = random_phase(rng, name, links, start, days, in_stages=in_stages)
    if rng.random() < 0.25:
        later = start and start + rng.randint(0, days + 3) * DAY
        second = random_phase(rng, name, links, later, days, in_stages=False)
        phases = replace(job, phase="1"), replace(second, phase="2")
        restrictions = combine(job.restrictions + second.restrictions)
        job = replace(work(name), restrictions=restrictions, start=start, phases=phases)
    return replace(job, cost=rng.choice([0, 300, 900]), crews=rng.choice([1, 1, 2]))


def random_work(rng, name, others, links, limits):
    days = limits.stage_days * limits.stages
    start = rng.choice([None, *[limits.start + rng.randrange(days * 2 // 3) * DAY] * 3])
    longest = min(max(days // 4, 1), 8)
    jobs = [random_job(rng, name, links, start, longest) for _ in range(rng.choice([1, 2, 2]))]

    def sometimes(chance):
        return (rng.choice(others),) if others and rng.random() < chance else ()

    rules = {"after": sometimes(0.2), "not_with": sometimes(0.2), "starts_with": sometimes(0.04)}
    rules |= {"fixed": bool(start) and rng.random() < 0.3}
    if rng.random() < 0.2:
        rules["latest_end"] = limits.start + rng.randint(days // 2, days) * DAY
    if rng.random() < 0.15:
        rules["earliest_start"] = limits.start + rng.randint(1, days // 3) * DAY
    if len(jobs) == 1:
        return replace(jobs[0], **rules)
    options = tuple(replace(job, option=f"o{at}", **rules) for at, job in enumerate(jobs))
    return replace(options[0], options=options)


def random_network(rng):
    seed = rng.randrange(5)
    week = Week(PERIODS, (("pm", grid(seed + 1, pairs=5).demand),), rng.choice([1, 1, 2]))
    return replace(grid(seed, pairs=8), week=week)


def random_calendar(rng, first_day, days):
    entries = [random_embargo(rng, first_day, days)] if rng.random() < 0.25 else []
    if rng.random() < 0.4:
        first = first_day + rng.randrange(days) * DAY
        last = first + rng.randint(0, 8) * DAY
        entries.append(CalendarEntry(first, last, CalendarRow(rng.choice([0.8, 1.2]))))
    return tuple(entries)


def any_weekly(seed):
    """The clocks change within most. Its held works may cut trips off."""
    rng = random.Random(seed)
    stage_days = rng.choice([7, 7, 1, 1, 2, 3, 10, 30])
    stages = {1: 9, 2: 7, 3: 6, 30: 3}.get(stage_days, 4)
    start = rng.choice(CLOCKS_CHANGE) - rng.randrange(stage_days * stages) * DAY
    limits = Limits(
        rng.choice([None, 1, 2, 2]),
        stages,
        crews=rng.choice([None, None, 3]),
        budget=rng.choice([None, None, None, 1000]),
        start=start,
        stage_days=stage_days,
        max_moves=rng.choice([None, None, 1]),
        entries=random_calendar(rng, start, stage_days * stages),
        by_hour=True,
        time_zone=rng.choice([ZONE, ZONE, None]),
    )
    links = rng.choice([[0, 2, 9], [0, 4, 9, 15, 20]])  # 0 and 2 are a corner's only exits
    works = [random_work(rng, n, "ABC"[:at], links, limits) for at, n in enumerate("ABC")]
    case = Weekly(works, with_calendar(limits), None, random_network(rng), rng.choice([None, 0.05]))
    if len(case.inside) < len(works) or case.is_ambiguous:
        return any_weekly(seed + 10_000)
    return case


def random_weekly(seed):
    case = any_weekly(seed)
    return random_weekly(seed + 100_000) if case.held_works_cut_trips_off else case
