"""Random booked programmes, and a brute force that goes hour by hour with code of its own."""

import math
import random
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property
from itertools import product

from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.model.calendar import with_calendar
from roadmaint.model.limits import CalendarEntry, CalendarRow, Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling.planner import make_schedule
from roadmaint.scheduling.programme import Programme, Rates
from roadmaint.timing.staging import on_stages, pieces_of
from support.hours import DAY, HOUR, Walker, hours_between
from support.networks import work
from support.programmes import MONDAY, random_table


@dataclass
class Booked:
    """A schedule is, by work id, its job and its first stage, which may be past."""

    works: list
    limits: Limits
    table: dict | None = None

    def rates(self):
        return Rates(move=self.limits.move_cost or 0)

    def programme(self):
        return Programme.of(self.staged, self.limits, "delay", self.rates())

    @cached_property
    def staged(self):
        return on_stages(self.works, self.limits)

    def costs(self):
        return TableCosts([piece.job for piece in pieces_of(self.staged)], self.table)

    def plan(self, method="auto", costs=None):
        costs = costs or self.costs()
        return make_schedule(
            self.programme(), costs, method=method, deadline=Deadline(60), progress=SILENT
        )

    @cached_property
    def walker(self):
        return Walker(self.limits)

    @cached_property
    def by_id(self):
        return {one.id: one for one in self.works}

    def booked_stage(self, one):
        return one.start and self.walker.stage(self.walker.booked(one))

    def is_booked(self, job):
        return job.option == self.by_id[job.id].option

    def laid(self, job, start):
        return self.walker.lay(job, start, as_in_its_row=self.is_booked(job))

    @cached_property
    def _seen(self):
        return {}

    def _see(self, job, start):
        if (key := (job.id, job.option, start)) not in self._seen:
            laid, stage = self.laid(job, start), self.walker.stage
            ends = [(stage(phase.begins), stage(phase.ends - HOUR)) for phase in laid]
            stages = {each for first, last in ends for each in range(first, last + 1)}
            self._seen[key] = sorted(hour for phase in laid for hour in phase.hours), sorted(stages)
        return self._seen[key]

    def hours(self, job, start):
        return self._see(job, start)[0]

    def span(self, job, start):
        return self._see(job, start)[1]

    def within(self, stages):
        return [stage for stage in stages if 1 <= stage <= self.limits.stages]

    def is_past(self, stage):
        as_of = self.limits.as_of
        return as_of is not None and self.walker.opening(stage).date() < as_of

    def is_stuck(self, one):
        """In its option as well as its place."""
        if one.start is None:
            return False
        span = self.span(one.jobs[0], self.booked_stage(one))
        return one.external or self.is_past(span[0]) or span != self.within(span)

    @cached_property
    def held(self):
        return {one.id for one in self.inside if one.fixed or self.is_stuck(one)}

    def is_excused(self, job):
        return job.id in self.held and self.is_booked(job)

    @cached_property
    def inside(self):
        return [
            one
            for one in self.works
            if one.start is None or self.within(self.span(one.jobs[0], self.booked_stage(one)))
        ]

    @cached_property
    def embargoed(self):
        hours = set()
        for entry in self.limits.entries:
            if entry.row.max_concurrent == 0:
                first, last = (datetime.combine(day, time()) for day in (entry.first, entry.last))
                hours.update(hours_between(first, last + DAY, None))
        return hours

    def places(self, one):
        limits, booked = self.limits, self.booked_stage(one)
        if self.is_stuck(one):
            yield one.jobs[0], booked
            return
        for job, start in product(one.jobs, [booked] if one.fixed else range(1, limits.stages + 1)):
            hours = self.hours(job, start)
            days = abs(start - booked) * limits.stage_days if booked else 0
            broken = (
                days > (math.inf if limits.max_shift is None else limits.max_shift),
                hours[0].date() < (one.earliest_start or date.min),
                hours[-1].date() > (one.latest_end or date.max),
                self.is_past(start),
                one.id not in limits.pins
                and self.idle_stages(job, start) > (self.idle_stages(job, booked) if booked else 0),
                self.embargoed.intersection(hours),
                self.span(job, start)[-1] > limits.stages,
                limits.pins.get(one.id, start) != start,
            )
            if self.is_excused(job) or not any(broken):
                yield job, start

    def idle_stages(self, job, start):
        return self.walker.stage(self.hours(job, start)[0]) - start

    def moves(self, schedule):
        return sum(self.booked_stage(job) not in (None, start) for job, start in schedule.values())

    def breaks_tie(self, one, other):
        job, name = one[0], other[0].id
        if name not in (*job.after, *job.not_with, *job.starts_with):
            return False
        own, theirs = self.hours(*one), self.hours(*other)
        starts = {self.within(self.span(*place))[0] for place in (one, other)}
        return (
            (name in job.after and own[0] <= theirs[-1])
            or (name in job.not_with and bool(set(own) & set(theirs)))
            or (name in job.starts_with and len(starts) > 1)
        )

    def lawful(self, schedule):
        limits, places = self.limits, list(schedule.values())
        for one, other in product(places, places):
            excused = self.is_excused(one[0]) and self.is_excused(other[0])
            if not excused and self.breaks_tie(one, other):
                return False
        spans = {job.id: self.span(job, start) for job, start in places}
        for stage in range(1, limits.stages + 1):
            ours = [job for job, _ in places if stage in spans[job.id] and not job.external]
            over = (
                len(ours) > (limits.max_concurrent or math.inf),
                sum(job.crews for job in ours) > (limits.crews or math.inf),
                sum(j.cost / len(spans[j.id]) for j in ours) > (limits.budget or math.inf) + 1e-9,
            )
            if any(over) and not all(map(self.is_excused, ours)):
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
        found = {}
        for staged, start in zip(programme.jobs, starts, strict=True):
            if start:
                job = next(j for j in self.by_id[staged.id].jobs if j.option == staged.option)
                found[job.id] = (
                    job,
                    self.booked_stage(job) if start == staged.booked_stage else start,
                )
        return found

    def first_stages(self, schedule):
        """In the planner's terms."""
        return {name: self.within(self.span(*place))[0] for name, place in schedule.items()}


def random_embargo(rng, first_day, days):
    first = first_day + rng.randrange(days) * DAY
    return CalendarEntry(first, first + rng.choice([0, 1, 6]) * DAY, CalendarRow(max_concurrent=0))


def random_booking(rng, one, limits):
    days = limits.stage_days
    start = MONDAY + rng.randint(-days, days * limits.stages - 1) * DAY
    kind = rng.random()
    if kind < 0.1:
        return replace(one, duration=rng.randint(1, 2))
    if kind < 0.15:
        return replace(one, duration_days=rng.randint(1, 2 * days))
    if kind < 0.3:
        one = replace(one, start=rng.randint(1, limits.stages), duration=rng.randint(1, 2))
    elif kind < 0.4:
        one = replace(one, start=start, shifts=rng.randint(1, 4), working_days="Mon-Fri")
    elif kind < 0.5:
        later = start + rng.randint(2, 2 * days + 1) * DAY
        phases = (replace(one, phase=str(day), start=day, end=day + DAY) for day in (start, later))
        one = replace(one, start=start, phases=tuple(phases))
    else:
        one = replace(one, start=start, end=start + rng.randint(0, days + days // 2) * DAY)
    return replace(one, fixed=rng.random() < 0.12, external=rng.random() < 0.12)


def random_limits(rng, stage_days):
    stages = rng.randint(4, 6)
    embargoed = rng.random() < 0.25
    limits = Limits(
        rng.choice([None, 1, 2, 2, 3]),
        stages,
        crews=rng.choice([None, None, 3]),
        budget=rng.choice([None, None, None, 40]),
        entries=(random_embargo(rng, MONDAY, 5 * stage_days),) if embargoed else (),
        start=MONDAY,
        stage_days=stage_days,
        as_of=rng.choice([None, None, MONDAY + rng.randint(0, 2 * stage_days) * DAY]),
        max_moves=rng.choice([None, None, 0, 1, 2]),
        move_cost=rng.choice([None, None, 4.0]),
        max_shift=rng.choice([None, None, None, stage_days, 2 * stage_days + 1]),
    )
    return with_calendar(limits)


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
