"""Random booked programmes, and a brute force in days that shares no code with the planner."""

import math
import random
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import product

from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling.planner import make_schedule
from roadmaint.scheduling.programme import Programme, Rates
from roadmaint.timing.staging import on_stages
from support.networks import work
from support.programmes import MONDAY, random_table

DAY = timedelta(days=1)


@dataclass
class Booked:
    """A schedule is, by work id, the way that it is done and its first stage, which may be past."""

    works: list
    limits: Limits
    table: dict | None = None

    def rates(self):
        return Rates(move=self.limits.move_cost or 0)

    def programme(self):
        return Programme.of(self.works, self.limits, "delay", self.rates())

    def costs(self):
        return TableCosts(on_stages(self.works, self.limits), self.table)

    def plan(self, method="auto", costs=None):
        costs = costs or self.costs()
        return make_schedule(
            self.programme(), costs, method=method, deadline=Deadline(60), progress=SILENT
        )

    def opening(self, stage):
        return (
            datetime.combine(self.limits.start, time()) + (stage - 1) * self.limits.stage_days * DAY
        )

    def stage(self, moment):
        return (moment - self.opening(1)) // (self.limits.stage_days * DAY) + 1

    def home(self, one):
        dated = isinstance(one.start, date)
        return self.stage(datetime.combine(one.start, time())) if dated else one.start

    def moments(self, one, start):
        if not isinstance(one.start, date):
            stages = math.ceil((one.duration_days or 0) / self.limits.stage_days) or one.duration
            return self.opening(start), self.opening(start + stages)
        shift = (start - self.home(one)) * self.limits.stage_days * DAY
        begins = datetime.combine(one.start, one.start_time or time()) + shift
        if one.end is None:
            return begins, begins + one.duration_days * DAY
        ends = datetime.combine(one.end, one.end_time or time()) + shift
        return begins, ends + DAY * (one.end_time is None)

    def span(self, one, start):
        return range(start, self.stage(self.moments(one, start)[1] - timedelta(minutes=1)) + 1)

    def is_past(self, stage):
        return self.limits.as_of is not None and self.opening(stage).date() < self.limits.as_of

    def is_stuck(self, one):
        """In its way as well as its place."""
        if one.start is None:
            return False
        span = self.span(one.jobs[0], self.home(one))
        return one.external or self.is_past(span[0]) or span[0] < 1 or span[-1] > self.limits.stages

    @cached_property
    def held(self):
        return {one.id for one in self.inside if one.fixed or self.is_stuck(one)}

    @cached_property
    def inside(self):
        stages = set(range(1, self.limits.stages + 1))
        return [
            w
            for w in self.works
            if w.start is None or stages & set(self.span(w.jobs[0], self.home(w)))
        ]

    def places(self, one):
        limits, home = self.limits, self.home(one)
        if self.is_stuck(one):
            yield one.jobs[0], home
            return
        for way, start in product(one.jobs, range(1, limits.stages + 1)):
            begins, ends = self.moments(way, start)
            far = home and abs(start - home) * limits.stage_days > (
                math.inf if limits.max_shift is None else limits.max_shift
            )
            outside = begins.date() < (one.earliest_start or date.min) or (
                ends - timedelta(minutes=1)
            ).date() > (one.latest_end or date.max)
            if self.span(way, start)[-1] > limits.stages or limits.pins.get(one.id, start) != start:
                continue
            if start == home if one.fixed else not (far or outside or self.is_past(start)):
                yield way, start

    def moves(self, schedule):
        return sum(self.home(way) not in (None, start) for way, start in schedule.values())

    def lawful(self, schedule):
        limits = self.limits
        spans = {name: self.span(*place) for name, place in schedule.items()}
        for (a, (one, _)), b in product(schedule.items(), schedule):
            if not {a, b} <= self.held and (
                (b in one.after and spans[a][0] <= spans[b][-1])
                or (b in one.not_with and set(spans[a]) & set(spans[b]))
                or (b in one.starts_with and max(spans[a][0], 1) != max(spans[b][0], 1))
            ):
                return False
        for stage in range(1, limits.stages + 1):
            ours = [w for w, _ in schedule.values() if stage in spans[w.id] and not w.external]
            row = limits.calendar.get(stage, CalendarRow())
            most = limits.max_concurrent if row.max_concurrent is None else row.max_concurrent
            over = len(ours) > (math.inf if most is None else most)
            over |= sum(w.crews for w in ours) > (limits.crews or math.inf)
            over |= (
                sum(w.cost / len(spans[w.id]) for w in ours) > (limits.budget or math.inf) + 1e-9
            )
            if over and not {w.id for w in ours} <= self.held:
                return False
        return limits.max_moves is None or self.moves(schedule) <= limits.max_moves

    def delay(self, schedule):
        spans = {name: self.span(*place) for name, place in schedule.items()}
        sets = (
            frozenset(w for w in spans if s in spans[w]) for s in range(1, self.limits.stages + 1)
        )
        return sum(self.table[each] - self.table[frozenset()] for each in sets)

    def value(self, schedule):
        return self.delay(schedule) + self.moves(schedule) * (self.limits.move_cost or 0)

    @cached_property
    def schedules(self):
        ids = [one.id for one in self.inside]
        every = product(*(list(self.places(one)) for one in self.inside))
        return [s for places in every if self.lawful(s := dict(zip(ids, places, strict=True)))]

    def schedule_of(self, programme, starts):
        """The planner's answer in these terms."""
        given, found = {one.id: one for one in self.works}, {}
        for job, start in zip(programme.jobs, starts, strict=True):
            if start:
                way = next(way for way in given[job.id].jobs if way.option == job.option)
                found[job.id] = (
                    way,
                    min(start, self.home(way)) if start == job.booked_stage else start,
                )
        return found


def random_booking(rng, one, limits):
    days = limits.stage_days
    start = MONDAY + rng.randint(-days, days * limits.stages - 1) * DAY
    kind = rng.random()
    if kind < 0.15:
        return replace(one, duration=rng.randint(1, 2))
    if kind < 0.3:
        one = replace(one, start=rng.randint(1, limits.stages), duration=rng.randint(1, 2))
    else:
        one = replace(one, start=start, end=start + rng.randint(0, days + days // 2) * DAY)
    return replace(one, fixed=rng.random() < 0.12, external=rng.random() < 0.12)


def random_limits(rng, stage_days):
    stages = rng.randint(4, 6)
    return Limits(
        rng.choice([None, 1, 2, 2, 3]),
        stages,
        crews=rng.choice([None, None, 3]),
        budget=rng.choice([None, None, None, 40]),
        calendar={
            rng.randint(1, 5): CalendarRow(max_concurrent=0) for _ in range(rng.random() < 0.25)
        },
        start=MONDAY,
        stage_days=stage_days,
        as_of=rng.choice([None, None, MONDAY + rng.randint(0, 2 * stage_days) * DAY]),
        max_moves=rng.choice([None, None, 0, 1, 2]),
        move_cost=rng.choice([None, None, 4.0]),
        max_shift=rng.choice([None, None, None, stage_days, 2 * stage_days + 1]),
    )


def random_booked(seed):
    rng = random.Random(seed)
    limits = random_limits(rng, rng.choice([7, 7, 2]))
    works = []
    for name in "ABCDE"[: rng.randint(3, 5)]:
        earlier = [other.id for other in works if other.start is None or not other.external]

        def sometimes(chance, earlier=earlier):
            return (rng.choice(earlier),) if earlier and rng.random() < chance else ()

        one = work(name, 0, crews=rng.choice([0, 1, 2]), cost=rng.choice([0, 20, 30]))
        one = replace(
            one, after=sometimes(0.15), not_with=sometimes(0.15), starts_with=sometimes(0.06)
        )
        if rng.random() < 0.2:
            one = replace(one, latest_end=MONDAY + rng.randint(2, 5) * limits.stage_days * DAY)
        if rng.random() < 0.1:
            one = replace(one, earliest_start=MONDAY + rng.randint(1, 9) * DAY)
        works.append(random_booking(rng, one, limits))
    table = random_table(rng, works, 5)
    if (
        rng.random() < 0.4
    ):  # works that have nothing to do with each other, so that many schedules tie
        alone = {one.id: rng.uniform(1, 30) for one in works}
        table = {ids: 100 + sum(map(alone.get, ids)) + 9 * ({"A", "B"} <= ids) for ids in table}
    case = Booked(works, limits, table)
    if free := [w.id for w in case.inside if w.id not in case.held and rng.random() < 0.1]:
        case = Booked(works, replace(limits, pins={free[0]: rng.randint(1, 4)}), table)
    outside = {w.id for w in works} - {w.id for w in case.inside}
    return (
        random_booked(seed + 10_000)
        if not case.inside or any(outside & set(w.after) for w in works)
        else case
    )
